const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { examples, ROOT, sh } = require('../support/shell');
const { suite } = require('../support/suite');

const test = suite('input');

const utf16 = (text) => Buffer.from(text, 'utf16le');
const SAVED_AS = {
  CRLF: (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
  CR: (text) => Buffer.from(text.replaceAll('\n', '\r')),
  'mixed line ends': (text) => Buffer.from(text.replace(/([.0])\n/g, '$1\r\n')),
  'UTF-8 with a mark': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16LE with a mark and CRLF': (text) => utf16(`\ufeff${text.replaceAll('\n', '\r\n')}`),
  'UTF-16BE with a mark': (text) => utf16(`\ufeff${text}`).swap16(),
  'UTF-16LE without a mark': utf16,
  'UTF-16LE with CR': (text) => utf16(`\ufeff${text.replaceAll('\n', '\r')}`),
  'decomposed accents': (text) => Buffer.from(text.normalize('NFD')),
};

for (const [name, save] of Object.entries(SAVED_AS)) {
  test(`a fixture saved with ${name} gives the same cut`, async (folder) => {
    const news = fs.readFileSync(path.join(ROOT, 'fixtures/NEWS'), 'utf8');
    const wanted = save('## 2.0\n- A new file format.\n- Résumé uploads.\n');
    fs.writeFileSync(path.join(folder, 'f'), save(news));
    const cut = "allor -x --from '## 2.0' --through '- Résumé .*\\.'";
    for (const script of [`${cut} f`, `cat f | ${cut}`, `gzip <f | ${cut}`, `${cut} -o+ f && cat f`]) {
      const { status, bytes } = await sh(script, folder);
      assert.deepEqual([status, bytes], [0, wanted], script);
    }
  });
}

const line = (bytes) => `head -c ${bytes} /dev/zero | tr '\\0' x`;
const MAX_LINE = 256 * 2 ** 20;

examples(
  test,
  [],
  [
    [
      "printf 'a\\n\\x93\\xfa\\x96\\x7b\\x81\\nb\\n' | allor --encoding sjis --through 日本",
      0,
      "printf 'a\\n\\x93\\xfa\\x96\\x7b\\x81\\n'",
    ],
    ["printf 'a\\n\\x80 5\\n' | allor --encoding latin1 '€ 5'", 0, "printf '\\x80 5\\n'"],
    ["printf 'a\\n\\x1b$BF|K\\\\\\x1b(B\\n' | allor -q --encoding iso-2022-jp '^日本$'", 0],
    ["printf 'R\\xe9sum\\xe9\\n' | allor -q Résumé 2>&1 | grep -c -e --encoding", 0, 'echo 1'],
    ["printf 'R\\xe9sum\\xe9\\n' | allor -q resume", 1],
    ["printf 'a\\0b\\nc\\0d\\0' | allor c", 0, "printf 'c\\0d\\0'"],
    ["printf '\\xff\\xfea\\0\\n\\0b\\0c' | allor b", 0, "printf '\\xff\\xfeb\\0c'"],
    ["printf '\\xef\\xbb\\xbf' | allor x", 1, "printf '\\xef\\xbb\\xbf'"],
    ["printf '\\xef\\xbb\\xbfa\\nb\\n' | allor -U b", 0, 'echo b'],
    [
      "printf '\\xef\\xbb\\xbfa\\nb' >f; allor --head 5 f f nums | head -n 5",
      0,
      "printf '\\xef\\xbb\\xbfa\\nb\\na\\nb\\n1\\n'",
    ],
    ["printf '\\xff\\xfea\\0\\n\\0' >f; allor --head 1 nums f", 2, /utf-16le cannot be joined/],

    ['(seq 10 | gzip; seq 11 20 | gzip) >f; allor 9 f', 0, 'seq 9 20'],
    [
      'gzip nums; allor -o out.gz 19 nums.gz && allor -o out 19 nums.gz && zcat out.gz && cat out',
      0,
      'seq 19 20; seq 19 20',
    ],
    ['gzip nums; allor -o out.gz zzz nums.gz; cmp nums.gz out.gz', 0],
    ['gzip nums; allor -o+ --allow-empty --head 0 nums.gz && zcat nums.gz', 0],
    ['gzip <nums | allor --all -o f.gz && zcat f.gz', 0, 'seq 20'],
    ['allor --append -o f.gz 20 nums; allor --append -o f.gz 19 nums; zcat f.gz', 0, 'echo 20; seq 19 20'],
    ["(gzip <nums; printf '\\0\\0more') >f; allor -o+ 19 f", 2, /after the last member/],
    ['(gzip <nums; echo more) | allor 19', 2, /damaged/],
    ['seq 400000 | gzip | head -c -8 >f; printf 12345678 >>f; allor -q 1 f', 2, /damaged/],
    ['gzip <nums | gzip | allor 1', 2, /gzip data/],
    ['tar cf - nums | allor 1', 2, /tar data/],
    ['tar czf f nums; allor -o+ 1 f', 2, /tar data/],
    ["printf 'PK\\3\\4rest\\n' | allor 1", 2, /zip data/],
    ["printf '\\x28\\xb5\\x2f\\xfdrest\\n' | allor 1", 2, /zstd data/],
    ["printf '\\xfd7zXZ\\0rest\\n' | allor 1", 2, /xz data/],
    ["printf 'BZh91AY&SYrest\\n' | allor 1", 2, /bzip2 data/],
    ["printf 'BZh is text\\n' | allor -q text", 0],
    ["printf '\\xff\\xfe\\0\\0a\\0\\0\\0' | allor a", 2, /UTF-32/],
    ["printf '\\0\\0\\0a\\0\\0\\0\\n' | allor a", 2, /UTF-32/],
    ['tar cf f nums; allor --all f | cmp - f', 0],

    ['seq 3000000 | allor zzz | cksum', 0, 'seq 3000000 | cksum'],
    ['seq 3000000 | allor --last ^1 | cksum', 0, 'seq 1999999 3000000 | cksum'],
    ['seq 3000000 | TMPDIR=/absent allor --tail 2', 0, 'seq 2999999 3000000'],
    ['seq 3000000 | TMPDIR=/absent allor --or none -B1 3000000', 0, 'seq 2999999 3000000'],
    ['seq 3000000 | TMPDIR=/absent allor zzz', 2, /set TMPDIR/],
    ['yes | allor --drop-first 2 --complement', 0, 'echo y; echo y'],
    ['mkfifo p; exec 3<>p; echo a | gzip >&3; allor --head 1 <p', 0, 'echo a'],
    ['{ echo 日本語 | iconv -f UTF-8 -t UTF-16LE; sleep 0.3; iconv -t UTF-16LE nums; } | allor -qx 15', 0],
    ["printf 'caf\\xe9\\n' | allor -qP 'caf\\x{e9}' 2>&1 | grep -c -e --encoding", 0, 'echo 1'],
    [
      'seq 5000000 | allor --or none -B 2000000 --from ^4500000 --through ^4900000 | cksum',
      0,
      'seq 2500000 4900000 | cksum',
    ],
    ['yes | allor --head 2', 0, 'echo y; echo y'],
    ['yes | allor y | head -n 1', 0, 'echo y'],
    ['mkfifo p; (sleep 0.2; seq 3 >p) & allor 2 p', 0, 'seq 2 3'],
    ['allor 19 <(seq 20)', 0, 'seq 19 20'],
    [
      'mkfifo p; exec 3<>p; allor b <p >out & printf "a\\nb\\nc" >&3; await grep -q c out; kill $!; cat out',
      0,
      'printf "b\\nc"',
    ],
    ['allor --only ^Name /proc/self/status | cut -c1-5', 0, 'echo Name:'],
    [
      '{ allor --head 2; allor --until 5; allor --drop-last 14; echo rest; cat; } <nums',
      0,
      'seq 6; echo rest; seq 7 20',
    ],
    ['{ allor 20; cat; } <nums', 0, 'echo 20'],
    ['seq 3000000 >f; { allor -q --json --through ^2999998$ >/dev/null; cat; } <f', 0, 'seq 2999999 3000000'],
    [
      'truncate -s 5G f; printf "\\nfar\\nend\\n" >>f; allor -U --last --json far f | grep -o "bytesIn.*"',
      0,
      'echo \'bytesIn":5368709129,"bytesKept":8}\'',
    ],

    [
      `{ echo a; ${line(MAX_LINE - 1)}; echo M; echo z; } >f; allor M$ f | wc -c; allor --tail 2 f | wc -c`,
      0,
      `echo ${MAX_LINE + 3}; echo ${MAX_LINE + 3}`,
    ],
    [
      `{ echo a; ${line(MAX_LINE + 1)}; echo; } >f; allor -q --last M f 2>&1 | grep -q 256 && allor -o+ M f`,
      2,
      /limit of 256 MiB/,
    ],
    ['allor -q x /dev/zero', 2, /limit of 256 MiB/],
  ],
);

examples(
  test,
  ['script'],
  [
    [
      "printf '\\xff\\xfea\\0\\n\\0\\xe9\\0\\n\\0' >f; script -qec 'NO_COLOR=1 allor é f' /dev/null",
      0,
      "printf 'é\\r\\n'",
    ],
    ["script -qec 'allor 20 nums' /dev/null", 0, "printf '\\e[01;31m\\e[K20\\e[m\\e[K\\r\\n'"],
  ],
);

test.run();
