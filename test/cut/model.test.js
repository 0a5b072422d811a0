// Random mixes of options against the naive model, over each kind of input and destination.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const zlib = require('node:zlib');
const fc = require('fast-check');
const { inChunks, runTuned } = require('../support/internals');
const { model } = require('../support/model');
const { runs } = require('../support/seeds');
const { suite } = require('../support/suite');

const test = suite('cuts against a model');

const of = (...values) => fc.constantFrom(...values);
const maybe = (arbitrary) => fc.oneof(fc.constant({}), arbitrary);
const named = (names, value) => fc.tuple(of(...names), value).map(([name, each]) => ({ [name]: each }));
const pattern = of('a', 'b', 'é', 'ab', 'z');
const count = fc.nat(4);
const nth = of(1, 1, 2, 3, -1, -2);

const options = fc
  .tuple(
    maybe(maybe(named(['dropFirst'], count))),
    maybe(maybe(named(['dropLast'], count))),
    maybe(named(['from', 'after'], pattern)),
    maybe(named(['until', 'through'], pattern)),
    maybe(named(['nth'], nth)),
    maybe(named(['endNth'], nth)),
    maybe(named(['openEnd'], of(true))),
    maybe(maybe(named(['invertMatch'], of(true)))),
    maybe(named(['beforeContext', 'context'], count)),
    maybe(maybe(named(['afterContext'], count))),
    maybe(named(['only'], pattern)),
    maybe(maybe(named(['exclude'], pattern))),
    maybe(named(['head', 'tail'], count)),
    maybe(named(['or'], of('none'))),
  )
  .map((parts) => withoutIdle(Object.assign({}, ...parts)));

/** Drops the options that would have nothing to act on. */
function withoutIdle(given) {
  const [start, end] = [given.from ?? given.after, given.until ?? given.through];
  const needs = {
    nth: start ?? end,
    invertMatch: start ?? end,
    endNth: start && end,
    openEnd: end,
    beforeContext: start ?? given.only,
    afterContext: end ?? given.only,
    context: start ?? end ?? given.only,
    or: start ?? end ?? given.only,
  };
  return {
    dropFirst: 0,
    ...Object.fromEntries(Object.entries(given).filter(([name]) => !(name in needs) || needs[name])),
  };
}

const utf16 = (text) => Buffer.from(text, 'utf16le');
/** Ċ and 上 hold the byte 0x0A in UTF-16. */
const FORMS = {
  plain: {},
  crlf: { eol: '\r\n' },
  cr: { eol: '\r', separator: '--\r' },
  'marked UTF-8': { mark: '\ufeff' },
  'UTF-16LE': { mark: '\ufeff', encode: utf16, eol: '\r\n', filler: 'Ċ上' },
  'UTF-16BE without a mark': { encode: (text) => utf16(text).swap16(), filler: ' more' },
  'windows-1252': { encode: (text) => Buffer.from(text, 'latin1'), options: { encoding: 'windows-1252' } },
  'NUL line ends': { eol: '\0', filler: '\n', options: { nullData: true } },
  gzip: { gzip: true },
};

const scenario = fc.record({
  options,
  lines: fc.array(fc.array(of('a', 'b', 'é', '.'), { maxLength: 2 }), { maxLength: 14, size: 'max' }),
  endsOpen: fc.boolean(),
  form: of(...Object.keys(FORMS)),
  chunkBytes: of(0, 0, 1, 7, 4096),
  blockBytes: of(2, 5, 16, undefined),
});

function stage(folder, { lines: letters, endsOpen, form: name, chunkBytes, blockBytes }) {
  const {
    eol = '\n',
    mark = '',
    encode = Buffer.from,
    filler = '',
    separator = '--\n',
    gzip,
    options: extra,
  } = FORMS[name];
  const lines = letters.map((each, index) => `${index}:${each.join('')}${filler}`);
  // A single open line says nothing about line ends or, without a mark, enough about the encoding.
  const stored = lines.map((line, index) =>
    endsOpen && index > 0 && index === lines.length - 1 ? line : line + eol,
  );
  const whole = encode(mark + stored.join(''));
  const bytes = gzip ? zlib.gzipSync(whole) : whole;
  const file = path.join(folder, 'input');
  fs.writeFileSync(file, bytes);
  const input = () => (chunkBytes ? inChunks(bytes, chunkBytes) : file);
  const render = ({ kept, separates, context = [] }, numbered) => {
    const parts = kept.map((index, at) => {
      const gap = separates && at > 0 && kept[at - 1] !== index - 1 ? separator : '';
      return gap + (numbered ? `${index + 1}${context.includes(index) ? '-' : ':'}` : '') + stored[index];
    });
    return encode(parts.length > 0 ? mark + parts.join('') : '');
  };
  const expect = (given) => {
    const outcome = model(lines, given);
    const isWhole =
      !outcome.matched &&
      given.or !== 'none' &&
      (outcome.fellBack || (given.complement && (!given.lineNumber || lines.length === 0)));
    return { ...outcome, bytes: isWhole ? whole : render(outcome, given.lineNumber) };
  };
  const run = (given, from = input()) => runTuned({ input: from, ...extra, ...given }, { blockBytes });
  return { file, whole, bytes, stored, encode, mark, gzip, expect, run };
}

const hex = (bytes) => bytes?.toString('hex');
const property = (count, extra, check) => fc.assert(fc.asyncProperty(scenario, extra, check), runs(count));

test('stdout gets what the model keeps', (folder) =>
  property(1500, fc.record({ complement: fc.boolean(), lineNumber: fc.boolean() }), async (given, extra) => {
    const { expect, run } = stage(folder, given);
    const all = { ...given.options, ...extra };
    const wanted = expect(all);
    const got = await run(all);
    assert.deepEqual([got.matched, hex(got.bytes)], [wanted.matched, hex(wanted.bytes)]);
  }));

test('a path gets the same, or is left alone', (folder) =>
  property(250, fc.record({ complement: fc.boolean(), append: fc.boolean() }), async (given, extra) => {
    const { expect, run, encode, mark } = stage(folder, given);
    const output = path.join(folder, 'output');
    const old = encode(`${mark}old\n`);
    fs.writeFileSync(output, old);
    const wanted = expect({ ...given.options, ...extra });
    await run({ ...given.options, ...extra, output, allowEmpty: true });
    const isLeft = !wanted.matched && (!wanted.fellBack || given.options.or === 'none');
    const added = Buffer.concat([old, wanted.bytes.subarray(encode(mark).length)]);
    assert.equal(hex(fs.readFileSync(output)), hex(isLeft ? old : extra.append ? added : wanted.bytes));
  }));

test('in place the file becomes the result, and the removed lines are saved', (folder) =>
  property(
    300,
    fc.record({ complement: fc.boolean(), write: of('auto', 'auto', 'overwrite') }),
    async (given, extra) => {
      const { expect, run, file, whole, bytes, gzip, stored, encode, mark } = stage(folder, given);
      const saveRemoved = path.join(folder, 'removed');
      fs.rmSync(saveRemoved, { force: true });
      const wanted = expect({ ...given.options, ...extra });
      const got = await run({ ...given.options, ...extra, output: '+', allowEmpty: true, saveRemoved }, file);
      const removed = wanted.matched ? stored.filter((_, index) => !wanted.kept.includes(index)) : [];
      const now = fs.readFileSync(file);
      assert.equal(got.changed, removed.length > 0);
      assert.equal(got.bytesIn, whole.length);
      assert.equal(
        hex(gzip && got.changed ? zlib.gunzipSync(now) : now),
        hex(got.changed ? wanted.bytes : bytes),
      );
      assert.deepEqual(fs.readdirSync(folder), got.changed ? ['input', 'removed'] : ['input']);
      if (got.changed) assert.equal(hex(fs.readFileSync(saveRemoved)), hex(encode(mark + removed.join(''))));
    },
  ));

test('a cut and its complement hold each line exactly once', (folder) =>
  property(400, fc.constant(), async (given) => {
    const { run, stored } = stage(folder, { ...given, form: 'plain' });
    const [kept, others] = [await run(given.options), await run({ ...given.options, complement: true })];
    assert.equal(kept.matched, others.matched);
    if (!kept.matched) return;
    const lines = [kept, others].flatMap(({ bytes }) => bytes.toString().match(/^\d.*\n?/gm) ?? []);
    assert.deepEqual(
      lines.sort((a, b) => Number.parseInt(a, 10) - Number.parseInt(b, 10)),
      stored,
    );
  }));

test('following a finished file keeps what a cut with an open end keeps', (folder) =>
  property(300, fc.record({ complement: fc.boolean(), lineNumber: fc.boolean() }), async (given, extra) => {
    const { dropLast, or, nth: count = 1, endNth, ...rest } = given.options;
    const start = rest.from ?? rest.after;
    const end = rest.until ?? rest.through;
    const all = { ...rest, ...extra, ...(start && { nth: Math.abs(count) }), ...(end && { openEnd: true }) };
    const form = ['cr', 'gzip'].includes(given.form) ? 'plain' : given.form;
    const { expect, run, file } = stage(folder, { ...given, form, endsOpen: false });
    const wanted = expect({ ...all, or: (start ?? end ?? all.only) && 'none' });
    // No process has this ID, so the follower reads what is there and stops.
    const got = await run({ ...all, follow: true, pid: 2 ** 31 - 1 }, file);
    assert.equal(got.matched, wanted.matched);
    if (wanted.matched) assert.equal(hex(got.bytes), hex(wanted.bytes));
  }));

test.run();
