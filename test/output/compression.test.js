// zstd, xz and bzip2, through the system's programs. gzip has tests of its own.
const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { Readable } = require('node:stream');
const { cut } = require('allor');
const { suite } = require('../support/suite');

const test = suite('compression by other programs');

const SUFFIXES = { zstd: '.zst', xz: '.xz', bzip2: '.bz2' };
const numbers = (first, last) =>
  Array.from({ length: last - first + 1 }, (_, at) => `${first + at}\n`).join('');

for (const [program, suffix] of Object.entries(SUFFIXES)) {
  const pack = (text) => execFileSync(program, ['-c1'], { input: text, maxBuffer: Infinity });
  const textOf = (file) => execFileSync(program, ['-dc', file], { encoding: 'utf8', maxBuffer: Infinity });
  const put = (folder, name, ...parts) => {
    fs.writeFileSync(path.join(folder, name), Buffer.concat(parts.map((part) => Buffer.from(part))));
    return path.join(folder, name);
  };

  test(
    `${program}: several streams are one text, which stays compressed in place`,
    [program],
    async (folder) => {
      const input = put(folder, 'f', pack(numbers(1, 10)), pack(numbers(11, 200_000)));
      const { bytesIn, method } = await cut({ input, from: '^9$', inPlace: true });
      assert.deepEqual(
        [bytesIn, method, textOf(input)],
        [numbers(1, 200_000).length, 'rename', numbers(9, 200_000)],
      );
      await cut({ input, head: 0, allowEmpty: true, inPlace: true });
      assert.deepEqual([textOf(input), fs.statSync(input).size > 0], ['', true]);
    },
  );

  test(
    `${program}: a name in ${suffix} gets it, from any input, and is added to`,
    [program],
    async (folder) => {
      const output = path.join(folder, `out${suffix}`);
      const gzip = execFileSync('gzip', { input: 'a\nb' });
      await cut({ input: Readable.from([gzip]), tail: 1, output });
      await cut({ input: put(folder, 'f', 'c\nd\n'), head: 1, output, append: true });
      await cut({ input: put(folder, 'f', 'e\nf\n'), tail: 1, inPlace: true, saveRemoved: output });
      assert.equal(textOf(output), 'b\nc\ne\n');
    },
  );

  test(`${program}: what is compressed already is not compressed again`, [program], async (folder) => {
    const [packed, output] = [pack('a\n'), path.join(folder, `out${suffix}`)];
    await cut({ input: put(folder, 'f', packed), from: 'absent', output });
    assert.deepEqual(fs.readFileSync(output), packed);
    fs.rmSync(output);
    await cut({ input: put(folder, 'f', 'PAYLOAD\n', packed), after: 'PAYLOAD', output });
    assert.deepEqual(fs.readFileSync(output), packed);
  });

  test(`${program}: a damaged file is neither cut nor added to`, [program], async (folder) => {
    const whole = pack(numbers(1, 200_000));
    const flipped = Buffer.from(whole);
    flipped[whole.length >> 1] ^= 0x10;
    for (const parts of [
      [whole.subarray(0, -5)],
      [flipped],
      [whole, 'appended text\n'],
      [whole, whole.subarray(0, 20)],
    ]) {
      const input = put(folder, `f${suffix}`, ...parts);
      const before = fs.readFileSync(input);
      await assert.rejects(cut({ input, head: 1, inPlace: true }), { code: 'FORMAT', message: /is damaged/ });
      const adding = cut({ input: Readable.from(['a\n']), head: 1, output: input, append: true });
      await assert.rejects(adding, { code: 'FORMAT', message: /not whole/ });
      assert.deepEqual([fs.readFileSync(input), fs.readdirSync(folder)], [before, [`f${suffix}`]]);
    }
  });
}

/** Puts a zstd on the PATH that runs one script to compress and another to decompress. `$real` is the true one. */
const standIn = (compresses, decompresses = 'exec $real "$@"') => `seq 300000 | zstd >f; cp f was; mkdir bin
  printf '%s\\n' '#!/bin/bash' "real=$(command -v zstd)" 'echo $$ >>pids' \\
    'if [[ $1 == -d* ]]; then ${decompresses}; else ${compresses}; fi' >bin/zstd
  chmod +x bin/zstd; PATH=$PWD/bin:$PATH`;
const AS_IT_WAS =
  's=$?; cmp f was && ! ls -A | grep -e allor -e zst && ! ps -o pid= -p "$(paste -sd, pids)" && exit $s';

const FAILURES = {
  'fails after all its output': [
    ['$real "$@"; echo no good >&2; exit 1'],
    /compressing with zstd failed: no good/,
  ],
  'fails without reading': [['exit 3'], /zstd exited with status 3/],
  'is killed half-way': [['head -c 100000 | $real; kill -9 $$'], /zstd was killed by SIGKILL/],
  'exits 0 half-way': [['head -c 1000 | $real'], /zstd ended before its input did/],
  'exits 0 with no output': [['cat >/dev/null'], /what came out is not zstd data/],
  'is killed as it decompresses': [
    ['exec $real "$@"', '$real "$@" | head -n 200000; kill -9 $$'],
    /was killed/,
  ],
  'fails after all its text': [['exec $real "$@"', '$real "$@"; exit 1'], /zstd data is damaged/],
};
for (const [how, [scripts, says]] of Object.entries(FAILURES)) {
  test.example(`nothing is committed if the program ${how}`, {
    needs: ['zstd', 'ps'],
    run: `${standIn(...scripts)}; allor -o+ --drop-first 1 --save-removed old.zst f; ${AS_IT_WAS}`,
    says,
  });
}

test.example('a program that hangs is ended with the run, by a signal or by its result being whole', {
  needs: ['zstd', 'ps'],
  run: `${standIn('exec sleep 100', '$real "$@"; exec sleep 100')}; cat f | allor --head 1
        allor -o out.zst 5 nums & await '[ $(wc -l <pids) = 2 ]'; kill $!; wait $!; ${AS_IT_WAS}`,
  status: 143,
  prints: 'echo 1',
});
test.example('a missing program is named, for reading and for writing', {
  needs: ['xz'],
  run: `xz <nums >f; mkdir bin; ln -s $(command -v node allor) bin
        for words in '5 f' '-o out.xz 5 nums' '-o+ --save-removed old.xz 5 nums'; do PATH=$PWD/bin allor $words 2>&1; done |
          grep -c 'needs the program xz'; wc -l <nums; ls | grep -c xz`,
  status: 1,
  prints: 'echo 3; echo 20; echo 0',
});
test.example('a variable cannot make a program pass over a part of the file', {
  needs: ['xz', 'bzip2'],
  run: `{ echo a | xz; echo b | xz; } | XZ_OPT=--single-stream allor --tail 1
        { bzip2 <nums; echo more; } | BZIP2=-q allor --tail 1`,
  says: /bzip2 data is damaged .*garbage/,
  prints: 'echo b',
});
test.example('a full disk leaves a compressed file and its archive as they were', {
  needs: ['zstd', 'mounts'],
  run: `mkdir d; unshare -m bash -c 'mount -t tmpfs -o size=1m none d; cd d; head -c 600000 /dev/urandom | base64 | zstd >f
          echo a | zstd >old.zst; cksum * >../was; allor -o+ --drop-first 1 --save-removed old.zst f; s=$?
          cksum $(ls -A) | cmp - ../was && exit $s'`,
  says: /no space left/,
});
test.example('an archive of plain text under such a name is not added to', {
  run: 'cp nums old.zst; allor -o+ --save-removed old.zst 5 nums',
  says: /old.zst: it is not zstd/,
});

test.run();
