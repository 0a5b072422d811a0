// What the tests of real programs share: running one as a server, and asking allor about the log that it wrote.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { setTimeout: pause } = require('node:timers/promises');
const { cut } = require('allor');
const { sh, start } = require('../../support/shell');

const DEADLINE_MS = 60_000;
/** West of UTC and not on the hour, so that a zone which is dropped makes a line older. */
const ZONE = 'America/St_Johns';

/** Runs `work` while the program runs, and waits for the program to end afterwards. */
async function serving([program, ...args], { folder, signal = 'SIGTERM' }, work) {
  const child = start(program, args, folder, { TZ: ZONE });
  let ended;
  child.done.then((result) => {
    ended = result;
  });
  const until = async (condition) => {
    for (const deadline = Date.now() + DEADLINE_MS; !(await condition()); await pause(20)) {
      assert.equal(ended, undefined, `${program} has ended: ${ended?.stderr}`);
      assert.ok(Date.now() < deadline, `never true: ${condition}`);
    }
  };
  try {
    return await work({ until, pid: child.pid });
  } finally {
    child.kill(signal);
    await child.done;
  }
}

/** Waits for the clock's next whole second, which then divides what was logged before from what is logged after. */
async function nextSecond() {
  const second = Math.floor(Date.now() / 1000) * 1000 + 1000;
  // The clock that stamps a line may be a tick behind this one.
  while (Date.now() < second + 50) await pause(second + 50 - Date.now());
  return new Date(second);
}

function logAt(folder, name) {
  const input = path.join(folder, name);
  const text = () => (fs.existsSync(input) ? fs.readFileSync(input, 'utf8') : '');
  /** The words such as `mark-1` in what the options select, each once. */
  const marks = async (options) => {
    const output = `${input}.result`;
    fs.writeFileSync(output, '');
    await cut({ input, output, strict: true, ...options });
    return marksIn(fs.readFileSync(output, 'utf8'));
  };
  /** The same for a copy that is changed in place. */
  const marksLeft = async (options) => {
    const copy = `${input}.copy`;
    fs.copyFileSync(input, copy);
    await cut({ input: copy, inPlace: true, strict: true, ...options });
    return marksIn(fs.readFileSync(copy, 'utf8'));
  };
  /** Checks that both commands find the same lines on each side of a moment, and that a trim keeps the newer. */
  const checkDivision = async (moment, [older, newer], tz) => {
    assert.equal(await marks({ before: moment, tz }), older);
    assert.equal(await marks({ since: moment, tz }), newer);
    assert.equal(await marksLeft({ since: moment, tz }), newer);
    const { stdout } = await sh(`allor-watch --once --format json --tz ${tz} ${name}`, folder);
    const isNewer = (line) => line && new Date(JSON.parse(line).time) >= moment;
    assert.equal(marksIn(stdout.split('\n').filter(isNewer).join()), newer);
  };
  return { text, marks, checkDivision };
}

function marksIn(text) {
  return [...new Set(text.match(/(?<=mark[-_])\d+/g))].join(' ');
}

module.exports = { ZONE, logAt, nextSecond, serving };
