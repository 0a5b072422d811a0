// Holds --check and --diff to the real run.
const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const zlib = require('node:zlib');
const { hex } = require('./scenarios');

/** What a diff is of: the text inside gzip, UTF-16 decoded, and otherwise the bytes. */
function shownOf(bytes, form) {
  if (form === 'gzip') return zlib.gunzipSync(bytes);
  if (!form.startsWith('UTF-16')) return bytes;
  return Buffer.from(new TextDecoder(form.slice(0, 8)).decode(bytes));
}

/** Runs the options in place three times: with `check`, with `diff`, and for real. Returns the real run's report. */
async function assertForeseen(folder, { run, file, bytes }, form, options) {
  const inPlace = (more) => run({ ...options, output: '+', ...more }, file).catch((error) => error);
  const summaryOf = ({ code, matched, changed, warnings }) => ({ code, matched, changed, warnings });
  const checked = await inPlace({ check: true });
  // -z has no lines for patch.
  const diffed = form === 'NUL line ends' ? undefined : await inPlace({ diff: true });
  assert.equal(hex(fs.readFileSync(file)), hex(bytes));
  const real = await inPlace({});
  if (real instanceof Error) assert.ok(real.subject, real.stack);
  const now = fs.readFileSync(file);
  assert.deepEqual(summaryOf(checked), summaryOf(real));
  assert.equal(checked.changed ?? false, !now.equals(bytes));
  if (!diffed) return real;

  assert.deepEqual(summaryOf(diffed), summaryOf(real));
  assert.equal(diffed.diff?.length > 0, real.changed ?? false);
  if (!real.changed) return real;
  const copy = path.join(folder, 'patched');
  fs.writeFileSync(copy, shownOf(bytes, form));
  const said = execFileSync('patch', ['--binary', '--fuzz=0', copy], {
    input: diffed.diff,
    encoding: 'utf8',
  });
  assert.equal(said, `patching file ${copy}\n`);
  assert.equal(hex(fs.readFileSync(copy)), hex(shownOf(now, form)), diffed.diff.toString());
  fs.rmSync(copy);
  return real;
}

module.exports = { assertForeseen };
