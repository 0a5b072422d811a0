// Formats, --fields and the warnings of --where, through the command and in blocks of any size.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const fc = require('fast-check');
const { inChunks, runTuned } = require('../support/internals');
const { runs } = require('../support/seeds');
const { suite } = require('../support/suite');

const test = suite('formats and fields');

const lines = (...texts) => `printf '%s\\n' ${texts.map((text) => `'${text}'`).join(' ')}`;
const T = '2026-03-02 10:00:00';

test.example('--fields is Perl-style in any syntax, repeats, and the first group that matches counts', {
  run: `printf 'from 1 port 22\\r\\nto 2 port 22\\r\\nto 3 port 80\\r\\nnone\\r\\n' |
        allor -Fx -n --fields 'from (?<ip>\\d)' --fields '(?<ip>\\d) port (?<port>.*)' --where port=22 --where 'ip<=2' | cut -c1`,
  prints: lines(1, 2),
});
test.example('--fields can give the level and the message, and reads the line inside a wrapper', {
  run: `${lines('{"log":"x~warn~from 10\\n","stream":"stdout"}', '{"level":"info","a":"~error~from 10"}')} >f
        allor -n --fields '~(?<level>\\w+)~(?<message>\\w+ \\S+)' --where 'level>=warn' --where 'message~^from 10$' f | cut -c1
        allor -n --fields '~(?<level>\\w+)~' --where level=error f | cut -c1`,
  prints: lines(1, 2),
});
test.example('a pattern of --fields needs a named group', {
  run: "echo a | allor --fields '(a)' --where a",
  status: 2,
  says: /--fields: '\(a\)' has no named group/,
});
test.example('--fields takes linear time where a backtracking engine would never end', {
  run: `{ head -c 100000 /dev/zero | tr '\\0' a; echo ' b'; } | allor --fields '(?<n>(a+)+c|b)' --where n=b | wc -c`,
  prints: 'echo 100003',
});
test.example('a run that starts in the middle of a W3C log searches back for its directive', {
  run: `{ echo '#Fields: n a'; seq -f '%g x' 50000; echo '#Fields: a n'; seq -f 'x %g' 50000; } >f
        allor --tail 1 --where 'n<3' f; r() { allor --state s --where n=7 f; }
        r; echo 'y 7' >>f; r; cat f | TMPDIR=/absent allor --where n=50000`,
  prints: lines('x 2', '7 x', 'x 7', 'y 7', '50000 x', 'x 50000'),
});
test.example('wrappers that all lack a line end are no parts of one line', {
  run: `printf '{"log":"%s","stream":"stdout"}\\n' a b c | allor --records --tail 1`,
  prints: lines('{"log":"c","stream":"stdout"}'),
});
test.example("a container's record that spans a time counts as the newer", {
  run: `printf '2026-03-02T10:00:0%s\\n' '0Z stdout F old' '1Z stdout F spans' '3Z stdout F   trace' '4Z stdout F new' >f
        allor --records --where 'time>=2026-03-02T10:00:02Z' f | wc -l`,
  prints: 'echo 3',
});

/** Runs allor on the text, and gives the codes of its warnings. */
async function warningsOf(folder, text, options) {
  fs.writeFileSync(`${folder}/f`, text);
  return (await runTuned({ input: `${folder}/f`, ...options }, {})).warnings;
}

test('a comparison warns just when no tested line has its field', async (folder) => {
  const trace = `${T} ERROR a\ntimeout=5\n`;
  for (const [text, options, warns] of [
    ['{"status":503}\n', { where: 'staus>=500' }, true],
    ['{"status":503}\n', { where: 'staus!=500' }, true],
    ['{"status":503}\n', { where: 'staus~5' }, true],
    ['{"status":503}\n', { where: ['status=1', 'staus=1'] }, true],
    ['{"a":{"status":503}}\n', { where: 'status>=500' }, true],
    [`${T} PAM ready\n`, { where: 'level>=error' }, true],
    [trace, { where: 'timeout=5', records: true }, true],
    [trace, { where: 'timeout=5' }, false],
    ['{"status":200}\n', { where: 'status>=500' }, false],
    ['{"a":1}\n{"a":2,"b":1}\n', { where: ['a=1', 'b=2'] }, false],
    ['a\n', { where: 'error' }, false],
    ['a\n', { where: ['error=1', 'error'] }, false],
    ['a\n', { where: ['message=b', 'template=b'] }, false],
    ['', { where: 'a=1' }, false],
    ['a\n', { where: 'a=1', state: `${folder}/state` }, false],
  ])
    assert.deepEqual(
      await warningsOf(folder, text, options),
      warns ? ['unknown-field'] : [],
      JSON.stringify(options),
    );
});
test.example('the warning names the field, those that exist, and the remedies', {
  run: `echo '{"a":1,"status":503}' | allor --where 'staus>=500'`,
  status: 1,
  says: /field 'staus'; the log has status, a; --fields .* a second --where staus turns/,
});
test.example('files that go to one output are judged together, and each changed file by itself', {
  run: `echo a=1 >f; echo b=1 | tee g >h; allor --where a=1 g f h; allor -o+ --where a!=2 f g`,
  status: 0,
  prints: 'echo a=1',
  says: /^allor: g: no line has the field 'a'[^\n]*\n$/,
});
test.example('when following, the warning comes once, after 1,000 records', {
  run: `seq 999 >f; allor --follow --where 'n!=1' --through end f >out 2>err &
        await 'test $(wc -l <out) = 999'; wc -l <err; seq 5 >>f; await 'test -s err'
        { seq 2000; echo end; } >>f; wait $!; wc -l <err`,
  prints: lines(0, 1),
});
test('a change by an order of levels warns just when it removes a line whose level is unknown', async (folder) => {
  const text = (level) => `${T} ERROR a\n${T} ${level} b\n${T} DEBUG c\n`;
  for (const [level, options, warns] of [
    ['SUCCESS', {}, true],
    ['| SUCCESS |', {}, true],
    ['[SUCCESS]', {}, true],
    ['level=audit', {}, true],
    ['SUCCESS', { tail: 1 }, true],
    ['plain', {}, false],
    ['SUCCESS', { where: 'level=error' }, false],
    ['SUCCESS', { where: 'level>=fatal' }, false],
    ['SUCCESS', { afterContext: 1 }, false],
    ['SUCCESS', { complement: true }, false],
    ['SUCCESS', { inPlace: undefined, output: `${folder}/g` }, false],
  ]) {
    const all = { where: 'level>debug', inPlace: true, output: undefined, ...options };
    assert.deepEqual(
      await warningsOf(folder, text(level), all),
      warns ? ['unknown-level'] : [],
      JSON.stringify([level, options]),
    );
  }
});
test.example('with --strict, either warning leaves the file as it is', {
  run: `printf '${T} %s x\\n' SUCCESS ERROR DEBUG >f; allor -o+ --strict --where 'level>debug' f 2>err
        allor -o+ --strict --where 'n!=1' --exclude DEBUG f 2>>err; wc -l <f; grep -o 'line 1, whose\\|the field .n.' err`,
  prints: `echo 3; echo line 1, whose; echo "the field 'n'"`,
});

/** Each takes the time of a record's first line, and gives its lines. */
const RECORDS = {
  json: (time, level, n) => [JSON.stringify({ time, padding: 'x'.repeat(20), n, level })],
  trace: (time, level, n) => [`${time} ${level} n=${n}`, '  at frame', 'KeyError'],
  java: (time, level, n) => [`${time} org.shop.Main n=${n}`, `${level}: text`],
  postgres: (time, level, n) => [
    `${time} [7] n=${n},db=x ${level}:  a`,
    `${time} [7] n=0,db=x STATEMENT:  b`,
  ],
};
const WRAPPERS = {
  none: (text) => text,
  cri: (text, stream, isLast) => `2026-03-02T10:00:00Z ${stream} ${isLast ? 'F' : 'P'} ${text}`,
  docker: (text, stream, isLast) =>
    JSON.stringify({ log: isLast ? `${text}\n` : text, stream, time: '2026-03-02T10:00:00Z' }),
};
const RECORD = fc.record({
  kind: fc.constantFrom(...Object.keys(RECORDS)),
  level: fc.constantFrom('ERROR', 'INFO'),
  n: fc.constantFrom(1, 12),
  partBytes: fc.constantFrom(Infinity, 41, 45),
  /** A line of the other stream comes after the first part. */
  intruder: fc.constantFrom(undefined, undefined, 'ERROR', 'INFO'),
});

function written({ kind, level, n, partBytes, intruder }, wrapper) {
  const wrap = WRAPPERS[wrapper];
  const heads = [{ level, n }];
  const stored = RECORDS[kind](T, level, n).flatMap((line, index) => {
    if (wrapper === 'none' || index > 0 || line.length <= partBytes) return wrap(line, 'stdout', true);
    const parts = [line.slice(0, partBytes), ...line.slice(partBytes).match(/.{1,9}/g)];
    const wrapped = parts.map((part, at) => wrap(part, 'stdout', at === parts.length - 1));
    if (!intruder) return wrapped;
    heads.push({ level: intruder, n: 1 });
    return wrapped.toSpliced(1, 0, wrap(`${T} ${intruder} n=1`, 'stderr', true));
  });
  return { heads, text: stored.map((line) => `${line}\n`).join('') };
}

test('records and their fields are the same in any wrapper, block size and direction, from a file or a pipe', async (folder) => {
  const cases = fc.record({
    records: fc.array(RECORD, { minLength: 1, maxLength: 8 }),
    wrapper: fc.constantFrom(...Object.keys(WRAPPERS)),
    blockBytes: fc.constantFrom(16, 100, 300, 4096),
    isPipe: fc.boolean(),
    tail: fc.constantFrom(undefined, 1, 2),
    where: fc.constantFrom('level=ERROR', 'n=12'),
  });
  const property = fc.asyncProperty(cases, async ({ records, wrapper, blockBytes, isPipe, tail, where }) => {
    const all = [{ kind: 'trace', level: 'INFO', n: 0, partBytes: Infinity }, ...records].map((each) =>
      written(each, wrapper),
    );
    const bytes = Buffer.from(all.map(({ text }) => text).join(''));
    fs.writeFileSync(`${folder}/f`, bytes);
    const [field, value] = where.split('=');
    const wanted = all
      .filter(({ heads }) => heads.some((head) => String(head[field]) === value))
      .slice(-(tail ?? 0));
    const input = isPipe ? inChunks(bytes, blockBytes) : `${folder}/f`;
    const result = await runTuned({ input, records: true, where, tail }, { blockBytes });
    assert.equal(String(result.bytes), wanted.map(({ text }) => text).join(''));
  });
  await fc.assert(property, runs(150));
});

test('a row has the columns of the latest directive, in any block size and direction', async (folder) => {
  const cases = fc.tuple(
    fc.array(fc.constantFrom('#Fields: a b', '#Fields: b a', '1 2', '2 1'), { maxLength: 30 }),
    fc.constantFrom(8, 40, 4096),
    fc.boolean(),
    fc.constantFrom(undefined, 2),
  );
  const property = fc.asyncProperty(cases, async ([rows, blockBytes, isPipe, tail]) => {
    const bytes = Buffer.from(rows.map((row) => `${row}\n`).join(''));
    fs.writeFileSync(`${folder}/f`, bytes);
    const directiveOf = (index) => rows.slice(0, index).findLast((row) => row[0] === '#');
    const wanted = rows.filter(
      (row, index) => row === { '#Fields: a b': '1 2', '#Fields: b a': '2 1' }[directiveOf(index)],
    );
    const input = isPipe ? inChunks(bytes, blockBytes) : `${folder}/f`;
    const result = await runTuned({ input, where: 'a=1', tail }, { blockBytes });
    assert.equal(
      String(result.bytes),
      wanted
        .slice(-(tail ?? 0))
        .map((row) => `${row}\n`)
        .join(''),
    );
  });
  await fc.assert(property, runs(80));
});

test.run();
