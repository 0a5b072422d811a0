// Random insertions, and content that --or adds, against a naive model over each kind of input.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const zlib = require('node:zlib');
const fc = require('fast-check');
const { assertForeseen } = require('../support/foresight');
const { rangesOf } = require('../support/model');
const { FORMS, hex, maybe, named, of, property, stage } = require('../support/scenarios');
const { suite } = require('../support/suite');

const test = suite('inserting against a model');

const merged = (...parts) => fc.tuple(...parts).map((each) => Object.assign({}, ...each));
const adding = named(['or'], of('append', 'prepend'));
const counting = maybe(named(['nth', 'within'], of(1, 2)));
const pattern = of('a', 'b', 'z');
const insertion = merged(
  named(['from', 'after'], pattern),
  fc.oneof(counting, named(['last'], of(true)), adding),
);
const addition = merged(
  of(
    { at: 'z' },
    { at: 'a', each: true },
    { from: 'z', until: 'b', openEnd: true },
    { from: 'z', through: 'b', sameLine: true },
  ),
  adding,
);
/** New lines, and numbers that stand for the input's own lines, so that the content may be there already. */
const content = fc.oneof(
  fc.array(of('new', 'ü', 'z', 'a', 'b', 'zb'), { minLength: 1, maxLength: 3 }),
  fc
    .tuple(fc.nat(3), fc.nat(2))
    .map(([first, more]) => Array.from({ length: more + 1 }, (_, at) => first + at)),
);

/** The lines after one run, or undefined if the start or the end is missing. */
function edited(lines, { last, ...options }, newLines, inserts) {
  const { ranges, missed } = rangesOf(lines, { ...options, ...(last && { nth: -1 }) }, [...lines.keys()]);
  const isAdded = missed === 'start' && options.or !== undefined;
  if ((missed && !isAdded) || ranges.some(({ hasLostMarker }) => hasLostMarker)) return undefined;
  const place = isAdded ? (options.or === 'append' ? lines.length : 0) : ranges[0].first;
  const standsAt = (top) => top >= 0 && newLines.every((line, index) => lines[top + index] === line);
  if (inserts && [place, ...newLines.map((_, index) => place - index - 1)].some(standsAt)) return { lines };
  const spans = inserts || isAdded ? [{ first: place, last: place - 1 }] : ranges;
  const result = spans.reduceRight(
    (all, { first, last: end }) => all.toSpliced(first, end + 1 - first, ...newLines),
    lines,
  );

  return { lines: result, isAdded, endsInContent: spans.at(-1).last >= lines.length - 1 };
}

function prepare(folder, given, options, wantedLines, inserts) {
  const staged = stage(folder, given);
  const { lines, stored, eol, encode, mark } = staged;
  // Without a line, nothing shows the line ends, or an encoding that has no mark.
  fc.pre(lines.length > 0 || given.form === 'plain');
  const { nullData } = FORMS[given.form].options ?? {};
  const filler = given.form === 'UTF-16BE without a mark' ? ' more' : '';
  const newLines = wantedLines.map((line) =>
    typeof line === 'number' ? (lines[line] ?? 'new') : line + filler,
  );
  const file = path.join(folder, 'new');
  fs.writeFileSync(file, newLines.map((line) => line + (nullData ? '\0' : '\n')).join(''));

  const first = edited(lines, options, newLines, inserts);
  const second = first && edited(first.lines, options, newLines, inserts);
  const isLasting = second?.lines.join('\n') === first?.lines.join('\n');
  const isRefused = Boolean(first?.isAdded && !isLasting);
  let text = stored.join('');
  if (first && !isRefused && first.lines !== lines) {
    const staysOpen = !text.endsWith(eol) && !first.endsInContent && lines.length > 0;
    text = first.lines.join(eol) + (staysOpen ? '' : eol);
  }
  const all = { ...options, [inserts ? 'insert' : 'replaceWith']: file };
  return { ...staged, all, isRefused, isLasting, isMatched: Boolean(first), wanted: encode(mark + text) };
}

async function checkInPlace(folder, given, staged) {
  const { all, run, file, gzip, isRefused, isLasting, isMatched, wanted } = staged;
  const real = await assertForeseen(folder, staged, given.form, all);
  const now = fs.readFileSync(file);
  assert.equal(hex(gzip ? zlib.gunzipSync(now) : now), hex(wanted));
  if (real.code === 'MARKER') return assert.ok(!isMatched);
  assert.equal(real.code, isRefused ? 'USAGE' : undefined, real.stack);
  if (isRefused) return;
  assert.equal(real.matched, isMatched);
  if (!isLasting) return;
  const second = await run({ ...all, output: '+' }, file);
  assert.deepEqual([second.changed, hex(fs.readFileSync(file))], [false, hex(now)]);
}

test('an insertion goes to its place unless it stands there, from every kind of input', (folder) =>
  property(400, fc.tuple(insertion, content), async (given, [options, lines]) => {
    const { all, run, wanted, isRefused } = prepare(folder, given, options, lines, true);
    assert.equal(isRefused, false);
    assert.equal(hex((await run(all)).bytes), hex(wanted));
  }));

test('an insertion in place is foreseen, and a second run changes nothing', ['patch'], (folder) =>
  property(200, fc.tuple(insertion, content), async (given, [options, lines]) => {
    const staged = prepare(folder, given, options, lines, true);
    await checkInPlace(folder, given, staged);
    const second = await staged.run({ ...staged.all, output: '+' }, staged.file);
    assert.equal(second.changed, false);
  }),
);

test('--or adds content only if a second run would change nothing', ['patch'], (folder) =>
  property(300, fc.tuple(addition, content), (given, [options, lines]) =>
    checkInPlace(folder, given, prepare(folder, given, options, lines, false)),
  ),
);

test.run();
