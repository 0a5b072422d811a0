// Random mixes of options against the naive model, over each kind of input and destination.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const zlib = require('node:zlib');
const fc = require('fast-check');
const { assertForeseen } = require('../support/foresight');
const { rangesOf } = require('../support/model');
const { hex, of, property, stage } = require('../support/scenarios');
const { suite } = require('../support/suite');

const test = suite('cuts against a model');

const lostMarker = (error) => assert.equal(error.code, 'MARKER', error.stack);

/** `--head` stops the cut, which then may not have come to the range that has lost its marker. */
function assertRefusedIfLost(result, hasLostMarker, options) {
  if (result === undefined || !('head' in options)) assert.equal(result === undefined, hasLostMarker);
}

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
    const { expect, run, encode, mark, eol } = stage(folder, given);
    const output = path.join(folder, 'output');
    const old = encode(`${mark}old${eol}`);
    fs.writeFileSync(output, old);
    const wanted = expect({ ...given.options, ...extra });
    const got = await run({ ...given.options, ...extra, output, allowEmpty: true }).catch(lostMarker);
    assertRefusedIfLost(got, extra.complement && wanted.hasLostMarker, given.options);
    const isLeft = !got || (!wanted.matched && (!wanted.fellBack || given.options.or === 'none'));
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
      const all = { ...given.options, ...extra, output: '+', allowEmpty: true, saveRemoved };
      const got = await run(all, file).catch(lostMarker);
      assertRefusedIfLost(got, extra.complement && wanted.hasLostMarker, given.options);
      if (!got) return assert.deepEqual([fs.readFileSync(file), fs.readdirSync(folder)], [bytes, ['input']]);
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

test('a diff and a check foresee what a cut in place does', ['patch'], (folder) =>
  property(250, fc.record({ complement: fc.boolean() }), async (given, extra) => {
    const options = { ...given.options, ...extra, allowEmpty: true };
    await assertForeseen(folder, stage(folder, given), given.form, options);
  }),
);

test('the report says what was missed', (folder) =>
  property(300, fc.constant(), async (given) => {
    const { head, tail, header, dropLast, ...options } = { ...given.options, dropFirst: 0 };
    const { run, lines, expect } = stage(folder, given);
    const { missed, isUnended } = rangesOf(lines, options, [...lines.keys()]);
    const wanted =
      missed ?? (expect(options).matched ? undefined : 'lines') ?? (isUnended ? 'end' : undefined);
    assert.equal((await run(options)).missed, wanted);
  }));

test('a cut and its complement hold each line exactly once', (folder) =>
  property(400, fc.constant(), async (given) => {
    const { run, stored } = stage(folder, { ...given, form: 'plain' });
    const { header, ...options } = given.options;
    const [kept, others] = [await run(options), await run({ ...options, complement: true })];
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
    const { dropLast, header, or, nth: count = 1, endNth, ...rest } = given.options;
    const start = rest.from ?? rest.after ?? rest.at;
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
