// Random logs in each format, with lines in unknown layouts mixed in.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const fc = require('fast-check');
const { inChunks, runTuned } = require('../../support/internals');
const { runs } = require('../../support/seeds');
const { suite } = require('../../support/suite');
const { FORMATS, hour, linesOf, textOf, UNKNOWN_LAYOUTS } = require('./logs');

const test = suite('logs with unknown layouts');

const at = fc.integer({ min: 1, max: 23 });
const entry = fc.record({
  at,
  traces: fc.nat(2),
  unknown: fc.option(fc.nat(UNKNOWN_LAYOUTS - 1), { freq: 2, nil: undefined }),
});
/** Enough entries at the top that the unknown layouts never become a habit. */
const TOP = Array(9).fill({ at: 0 });
const logs = (isSorted) =>
  fc
    .record({
      name: fc.constantFrom(...Object.keys(FORMATS)),
      entries: fc.array(entry, { maxLength: 8, size: 'max' }),
      since: at.map(hour),
      records: fc.boolean(),
      blockBytes: fc.constantFrom(64, undefined),
    })
    .map(({ name, entries, since, records, blockBytes }) => {
      const { head = [], options } = FORMATS[name];
      const lines = linesOf(name, [
        ...TOP,
        ...(isSorted ? entries.toSorted((one, other) => one.at - other.at) : entries),
      ]);
      const run = (more) => runTuned({ tz: 'UTC', since, records, ...options, ...more }, { blockBytes });
      return { name, head, lines, since, records, run, header: options?.header ? textOf(head) : '' };
    });

function written(folder, text) {
  const file = path.join(folder, 'log');
  fs.writeFileSync(file, text);
  return file;
}

test('-o+ --since never removes a newer line without a warning, and never an entry that it can read', (folder) =>
  fc.assert(
    fc.asyncProperty(fc.oneof(logs(true), logs(false)), async ({ head, lines, since, run }) => {
      const whole = textOf([...head, ...lines]);
      const input = written(folder, whole);
      const result = await run({ input, output: '+' }).catch((error) => error);
      const left = fs.readFileSync(input, 'utf8');
      if (result instanceof Error) {
        assert.match(result.message, /starts like a date/);
        return assert.equal(left, whole);
      }
      const first = lines.findIndex(({ text }) => left.includes(`${text}\n`));
      assert.equal(left, textOf([...head, ...lines.slice(first)]));
      const newer = lines.slice(0, first).filter(({ time }) => time >= since);
      assert.ok(newer.every(({ kind }) => kind !== 'entry'));
      if (newer.length > 0) assert.deepEqual(result.warnings, ['unread-time']);
      const isKnown = ({ kind }) => kind === 'entry' || kind === 'trace';
      if (lines.every(isKnown)) assert.deepEqual(result.warnings, []);
    }),
    runs(200),
  ));

test('a sorted log is cut at its first line that may be new, from a file or a pipe', (folder) =>
  fc.assert(
    fc.asyncProperty(logs(true), async ({ head, header, lines, since, run }) => {
      const lastOld = lines.findLastIndex(({ kind, time }) => kind === 'entry' && time < since);
      const first = lines.findIndex(
        ({ kind, time }, index) => index > lastOld && (time >= since || kind === 'unreadable'),
      );
      const text = textOf([...head, ...lines]);
      for (const input of [written(folder, text), inChunks(Buffer.from(text), 50)]) {
        const { bytes } = await run({ input, records: false });
        assert.equal(bytes.toString(), first < 0 ? '' : header + textOf(lines.slice(first)));
      }
    }),
    runs(60),
  ));

test('--before and --since split such a log exactly, in any order of its lines', (folder) =>
  fc.assert(
    fc.asyncProperty(logs(false), async ({ head, header, lines, since, run }) => {
      const text = textOf([...head, ...lines]);
      const input = written(folder, text);
      const [older, newer] = [await run({ input, since: undefined, before: since }), await run({ input })];
      assert.equal(`${older.bytes}${newer.bytes.subarray(header.length)}`, text);
    }),
    runs(40),
  ));

test('reading from the end agrees with reading from the top', (folder) =>
  fc.assert(
    fc.asyncProperty(logs(false), fc.boolean(), async ({ head, header, lines, since, run }, isTest) => {
      const input = written(folder, textOf([...head, ...lines]));
      const options = isTest ? { input, since: undefined, where: `time>=${since.toISOString()}` } : { input };
      const fromTop = (await run(options)).bytes.toString();
      assert.equal((await run({ ...options, tail: 999 })).bytes.toString(), fromTop);
      const last = (await run({ ...options, tail: 2 })).bytes.toString().slice(header.length);
      assert.ok(fromTop.endsWith(last) && (last === '') === (fromTop === ''));
    }),
    runs(40),
  ));

test('--sorted agrees with reading from the top, on a log that is large enough to bisect', (folder) =>
  fc.assert(
    fc.asyncProperty(logs(true), fc.nat(), async ({ name, head, lines, since, records }, place) => {
      // Some line, dated or not, is there so many times that probes land on it.
      const many = (line) => `${line.text}\n`.repeat(Math.ceil(300_000 / line.text.length));
      const top = textOf(Array(1000).fill(lines[0]));
      const rest = lines.map((line, index) => (index === place % lines.length ? many(line) : textOf([line])));
      const input = written(folder, textOf(head) + top + many(lines[0]) + rest.join(''));
      const run = (sorted) =>
        runTuned({ input, tz: 'UTC', since, records, sorted, ...FORMATS[name].options }, {});
      assert.ok((await run(true)).bytes.equals((await run(false)).bytes));
    }),
    runs(12),
  ));

test('--state agrees with reading from the top, but for old lines that it could not yet know for old', (folder) =>
  fc.assert(
    fc.asyncProperty(logs(true), fc.array(fc.nat(), { minLength: 1, maxLength: 2 }), async (log, places) => {
      const { head, header, lines, since, run } = log;
      fc.pre(header === '');
      const state = path.join(folder, 'state');
      const input = written(folder, textOf(head));
      fs.rmSync(state, { force: true });
      const ends = places.map((place) => TOP.length + (place % (lines.length - TOP.length + 1)));
      let resumed = '';
      let from = 0;
      for (const end of [...ends.sort((one, other) => one - other), lines.length]) {
        fs.appendFileSync(input, textOf(lines.slice(from, end)));
        resumed += (await run({ input, state })).bytes;
        from = end;
      }
      const fromTop = (await run({ input })).bytes.toString();
      if (lines.some(({ kind, time }) => kind === 'unreadable' && time < since))
        assert.ok(resumed.endsWith(fromTop));
      else assert.equal(resumed, fromTop);
    }),
    runs(40),
  ));

test.run();
