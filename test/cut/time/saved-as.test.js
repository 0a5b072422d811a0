// A log in each format, saved as other programs save text, gives the same answers.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { runTuned } = require('../../support/internals');
const { sh } = require('../../support/shell');
const { suite } = require('../../support/suite');
const { FORMATS, hour, linesOf, textOf } = require('./logs');

const test = suite('logs in other encodings and line ends');

const crlf = (text) => text.replaceAll('\n', '\r\n');
const SAVED_AS = {
  CRLF: (text) => Buffer.from(crlf(text)),
  'UTF-8 with a mark': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16LE with a mark and CRLF': (text) => Buffer.from(`\ufeff${crlf(text)}`, 'utf16le'),
  'UTF-16BE with a mark': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
};
const ENTRIES = [
  { at: 1, status: 503, traces: 1 },
  { at: 2 },
  { at: 3, traces: 1 },
  { at: 14, unknown: 4 },
  { at: 15, status: 503, traces: 2 },
  { at: 16 },
];

for (const [name, { head = [], where = 'status=503', options }] of Object.entries(FORMATS)) {
  test(`${name} is cut in the same way however it is saved`, async (folder) => {
    const text = textOf([...head, ...linesOf(name, ENTRIES)]);
    const input = path.join(folder, 'log');
    const edited = async (bytes, more) => {
      fs.writeFileSync(input, bytes);
      const { warnings } = await runTuned({ input, output: '+', tz: 'UTC', ...options, ...more }, {});
      return { warnings, bytes: fs.readFileSync(input) };
    };
    for (const more of [
      { since: hour(13) },
      { where },
      { where, records: true, tail: 1 },
      { where: `time<${hour(2).toISOString()}` },
    ]) {
      const { warnings, bytes } = await edited(text, more);
      assert.notEqual(bytes.toString(), text, JSON.stringify(more));
      for (const [form, save] of Object.entries(SAVED_AS))
        assert.deepEqual(
          await edited(save(text), more),
          { warnings, bytes: save(bytes.toString()) },
          `${form}: ${JSON.stringify(more)}`,
        );
    }
  });
}

test('allor-watch --once gives each line its true time, and the same fields however it is saved', async (folder) => {
  const names = Object.keys(FORMATS).filter((name) => !FORMATS[name].options);
  const entries = ENTRIES.filter(({ unknown }) => unknown === undefined);
  const [plain, ...others] = await Promise.all(
    [Buffer.from, ...Object.values(SAVED_AS)].map(async (save, form) => {
      const own = path.join(folder, String(form));
      fs.mkdirSync(own);
      for (const name of names)
        fs.writeFileSync(
          path.join(own, name),
          save(textOf([...(FORMATS[name].head ?? []), ...linesOf(name, entries)])),
        );
      const columns = 'source,time,level,status,message,template';
      const { stdout, stderr } = await sh(
        `allor-watch --once --tz UTC --exclude '^#' --format csv --columns ${columns} *`,
        own,
      );
      assert.equal(stderr, '');
      return stdout.split('\r\n');
    }),
  );
  for (const name of names) {
    const times = plain.filter((row) => row.startsWith(`${name},`)).map((row) => new Date(row.split(',')[1]));
    assert.deepEqual(
      times,
      linesOf(name, entries).map(({ time }) => time),
      name,
    );
  }
  for (const rows of others) assert.deepEqual(rows.toSorted(), plain.toSorted());
});

test.run();
