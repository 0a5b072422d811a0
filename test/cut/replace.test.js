const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { Readable } = require('node:stream');
const { text } = require('node:stream/consumers');
const { createCutStream, cut, locate } = require('allor');
const { suite } = require('../support/suite');

const test = suite('replacing');

const MANAGE = "allor -o+ -x --from '# BEGIN tool' --through '# END tool' --replace-with - --or append";
const BLOCK = String.raw`printf '# BEGIN tool\nnew\n# END tool\n'`;
const BETWEEN = "allor -o+ --after '^2$' --until '^19$' --replace-with";
const leaving = (file, command) => `cp ${file} was; ${command}; s=$?; cmp ${file} was && exit $s`;

test.example('a managed block is added once, and then only updated', {
  run: `printf mine >f; for _ in 1 2; do ${BLOCK} | ${MANAGE} f; done
        ${BLOCK} | sed s/new/newer/ | ${MANAGE} f; cat f`,
  prints: `echo mine; ${BLOCK} | sed s/new/newer/`,
});
test.example('a managed block can be the first thing in an empty file', {
  run: `: >f; ${BLOCK} | ${MANAGE} f && cat f`,
  prints: BLOCK,
});
test.example("a block that has lost its end is no match, so the user's lines stay", {
  run: `sed -i /END/d profile; ${leaving('profile', `${BLOCK} | ${MANAGE} profile`)}`,
  status: 1,
});
test.example("a block that has lost its end does not take the user's lines up to the next one", {
  run: `{ sed /END/d profile; ${BLOCK}; } >f; ${leaving('f', `${BLOCK} | ${MANAGE} f`)}`,
  says: /f: line 5 matches the start again/,
});
test.example('nothing goes to stdout if a later range has lost a marker', {
  run: `{ printf '%s\\n' B E; seq 99999; printf '%s\\n' B B E; } |
        allor --each --from B --through E --replace-with nums`,
  says: /line 100003 matches the start again/,
  prints: '',
});
test.example('content that is only white space is refused', {
  run: leaving('nums', `echo ' ' | ${BETWEEN} - nums`),
  says: /stdin: the replacement is empty.*--allow-empty/,
});
test.example('content that matches --until is refused even with --allow-empty', {
  run: leaving('nums', `echo 19 | ${BETWEEN} - --allow-empty nums`),
  says: /would grow on every run/,
});
test.example('--or append refuses content with a marker in the middle', {
  run: leaving('nums', `{ ${BLOCK}; ${BLOCK}; } | ${MANAGE} nums`),
  says: /first line must match --from/,
});
test.example('--or append refuses a count that the added block would not satisfy', {
  run: `${BLOCK} | ${MANAGE} -m2 nums`,
  says: /again on every run/,
});
test.example('the content is read once, before any input changes, though it is one of them', {
  run: `cp nums f; ln nums twin; allor -o+ --from '^2$' --replace-with nums nums f 2>e; cat nums f; grep -c lengthen e`,
  prints: 'echo 1; seq 20; echo 1; seq 20; echo 2',
});
test.example('content that cannot be read changes nothing', {
  run: leaving('nums', `${BETWEEN} absent nums`),
  says: /absent: no such file/,
});
test.example('a character that the encoding lacks is named, and nothing changes', {
  run: leaving('nums', `echo 'é → x' | ${BETWEEN} - --encoding windows-1252 nums`),
  says: /windows-1252, lacks the '→'/,
});
test.example('bytes that are not UTF-8 go into UTF-8 as they are', {
  run: String.raw`printf '\xff\r\n' | ${BETWEEN} - nums; cat nums`,
  prints: String.raw`printf '1\n2\n\xff\n19\n20\n'`,
});
test.example('bytes that are not UTF-8 cannot go into UTF-16', {
  run: `iconv -t UTF-16 nums >f; ${leaving('f', `printf '\\xff' | ${BETWEEN} - f`)}`,
  says: /not UTF-8, so it cannot be turned into utf-16/,
});
test.example('content that is too large for memory is converted, compared and written whole', {
  run: `sed -i 's/$/\\r/' nums; ln nums twin
        for _ in 1 2; do seq 20 3000000 | ${BETWEEN} - --json nums | grep -o 'changed":[a-z]*'; done
        cksum <twin`,
  prints: `echo 'changed":true'; echo 'changed":false'
           { seq 2; seq 20 3000000; seq 19 20; } | sed 's/$/\\r/' | cksum`,
});
test.example('a terminal is shown the replacement in UTF-16 as text', {
  needs: ['script'],
  run: `printf 'a\\nb' | iconv -t UTF-16 >f; echo é >r
        script -qec 'NO_COLOR=1 allor --after b --replace-with r f' /dev/null`,
  prints: String.raw`printf 'a\r\nb\r\né\r\n'`,
});
test.example('a dry run tells what would be removed and inserted', {
  run: `echo new | ${BETWEEN} - --dry-run nums; wc -l <nums`,
  prints: `printf '%s\\n' 'nums: the file would be changed (rename)' \\
             '  start   line 2: 2' '  end     line 19: 19' \\
             '  keep    lines 1-2, 19-20 (4 lines, 10 bytes)' '  remove  lines 3-18 (16 lines, 41 bytes)' \\
             '  insert  the replacement in 1 place (4 bytes)' 20`,
});
test.example('stdin cannot be both the content and an input', {
  run: 'echo x | allor --from 1 --replace-with /dev/stdin',
  says: /stdin cannot be an input too/,
});
test.example('each option that has no meaning beside a replacement is refused', {
  run: `for option in --complement --drop-first=1 --only=1 --tail=1 --header=1 -C1 -n --live --follow; do
          allor --from 1 --replace-with NEWS $option nums 2>&1 | grep -c 'cannot be used with --replace-with'
        done | uniq -c | xargs`,
  prints: 'echo 9 1',
});

test('the library takes a stream as the content, except where it writes nothing', async (folder) => {
  const input = path.join(folder, 'f');
  fs.writeFileSync(input, 'a\nb\n');
  const { changed, bytesKept } = await cut({
    input,
    after: 'a',
    replaceWith: Readable.from(['é']),
    inPlace: true,
  });
  assert.deepEqual([changed, bytesKept, fs.readFileSync(input, 'utf8')], [true, 2, 'a\né\n']);
  assert.equal(await text(createCutStream({ from: 'y', replaceWith: input }).end('x\ny\n')), 'x\na\né\n');
  await assert.rejects(locate({ input, from: 'a', replaceWith: input }), { code: 'USAGE' });
});

test.run();
