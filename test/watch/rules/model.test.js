// Alerts against a model that remembers every record and looks at every millisecond.
const assert = require('node:assert/strict');
const fc = require('fast-check');
const { runs } = require('../../support/seeds');
const { suite } = require('../../support/suite');
const { Alert } = require('../../support/watch-internals');

const test = suite('alerts and their model');

const BYTES = Buffer.from('x');

function recordOf(key) {
  const record = { source: String(key), size: 1, bytes: BYTES, text: 'x', time: 0, level: null, fields: {} };
  return Object.assign(record, { field: () => key, keep: () => record });
}

/** What the sources say of a key: a named file, a folder's file that is recent or old, or nothing. */
function inputsOf(listing) {
  return Object.entries(listing).flatMap(([source, kind]) =>
    kind === 'gone'
      ? []
      : { source, isNamed: kind === 'named', modifiedAt: kind === 'recent' ? Infinity : 0 },
  );
}

function actual(rule, steps) {
  const notices = [];
  const listener = {
    notice: ({ key, time, state, count }) => notices.push({ key, time: Date.parse(time), state, count }),
    wallTimeOf: (time) => time,
  };
  const config = Object.fromEntries(
    Object.entries(rule).map(([name, value]) => [
      name,
      /window|repeat|absent/.test(name) ? `${value}ms` : value,
    ]),
  );
  let alert = new Alert('a', config, listener);
  let now = 0;
  alert.advance(now);
  for (const { wait, key, resolves, listing, restarts } of steps) {
    now += wait;
    if (key === undefined) alert.advance(now);
    else if (resolves && rule.resolve) alert.resolveBy(recordOf(key), now);
    else alert.count(recordOf(key), now);
    if (listing) {
      alert.expectFrom(inputsOf(listing), now);
      alert.advance(now);
    }
    if (!restarts) continue;
    const saved = JSON.parse(JSON.stringify(alert.save()));
    alert = new Alert('a', config, listener);
    alert.restore(saved);
  }
  return notices;
}

/** The notices for one key. */
function model({ threshold, window, repeat, absent, resolve, by }, steps, key) {
  const notices = [];
  const seen = absent && !by ? [0] : [];
  const firings = [];
  let firing;
  let now = 0;
  let quietSince = 0;
  let wasWrong = false;
  const isWrong = () =>
    absent ? now - seen.at(-1) >= absent : seen.filter((time) => now - time < window).length >= threshold;
  const say = (state, count) => {
    notices.push({ key, time: now, state, count });
    firing = state === 'resolved' ? undefined : { ...firing, saidAt: now, count: 0 };
  };
  const look = (hasCounted) => {
    const quietFor = firing?.isFlapping ? Math.max(repeat, window ?? 0) : (window ?? 0);
    if (wasWrong) quietSince = now;
    const wasQuiet = !wasWrong;
    wasWrong = isWrong();
    if (firing && !resolve && (wasQuiet || !wasWrong) && now - quietSince >= quietFor)
      say('resolved', firing.count);
    // A window that is still full after `resolve` fires again only at another record.
    if (firing || !wasWrong || (resolve && !hasCounted)) return;
    firings.push(now);
    firing = { isFlapping: firings.filter((time) => now - time < repeat).length >= 3 };
    say('firing', threshold ?? 0);
  };
  for (const step of steps) {
    // Of the reminders that fall in one leap of the clock, only the last is given.
    let reminder;
    for (const end = now + step.wait; now < end; ) {
      now++;
      look();
      if (!firing || now - firing.saidAt < repeat) continue;
      if (reminder && reminder === notices.at(-1)) firing.count += notices.pop().count;
      say('firing', firing.count);
      reminder = notices.at(-1);
    }
    const isOwn = step.key !== undefined && (!by || step.key === key);
    if (isOwn && step.resolves && resolve) {
      if (firing) say('resolved', firing.count);
    } else if (isOwn) {
      seen.push(now);
      if (firing) firing.count++;
      look(true);
    }
    const listed = step.listing?.[key];
    if (seen.length === 0 && (listed === 'named' || listed === 'recent')) seen.push(now);
    if (listed !== 'gone') continue;
    if (firing) say('resolved', firing.count);
    [seen.length, firings.length, wasWrong] = [0, 0, false];
  }
  return notices;
}

const small = (max) => fc.integer({ min: 1, max });
const sometimes = fc.constantFrom(false, false, false, true);
const stepsWith = (more) =>
  fc.array(
    fc.record({
      wait: fc.oneof(fc.nat(2), fc.nat(12), fc.nat(12), fc.nat(90)),
      key: fc.constantFrom('a', 'a', 'a', 'b', null, undefined),
      restarts: sometimes,
      ...more,
    }),
    { maxLength: 80, size: 'max' },
  );
const KIND = fc.constantFrom('named', 'recent', 'old', 'gone');
const SHARED = { repeat: small(80), by: fc.constantFrom('k', undefined) };
const RULES = {
  'a threshold': [{ threshold: small(4), window: small(12), ...SHARED }],
  'an absence': [{ absent: small(20), ...SHARED }],
  'a threshold with resolve': [
    { threshold: small(4), window: small(12), resolve: fc.constant('up'), ...SHARED },
    { resolves: sometimes },
  ],
  'an absence by source': [
    { absent: small(20), repeat: small(80), by: fc.constant('source') },
    {
      key: fc.constantFrom('a', 'a', 'b', undefined),
      listing: fc.option(fc.record({ a: KIND, b: KIND }), { freq: 2 }),
    },
  ],
};

for (const [kind, [keys, moreInSteps]] of Object.entries(RULES)) {
  test(`${kind} gives the model's notices, across restarts too`, () => {
    const property = fc.property(fc.record(keys), stepsWith(moreInSteps), (rule, steps) => {
      const notices = actual(rule, steps);
      for (const key of ['a', 'b', null]) {
        const wanted = rule.by || key === null ? model(rule, steps, key) : [];
        assert.deepEqual(
          notices.filter((notice) => notice.key === key),
          wanted,
        );
      }
    });
    fc.assert(property, runs(1000));
  });
}

test('past 10,000 values the stalest go, and are counted', () => {
  const fired = [];
  const listener = { notice: ({ key }) => fired.push(key), wallTimeOf: (time) => time };
  const alert = new Alert('a', { threshold: 3, by: 'k' }, listener);
  const keys = ['stale', 'fresh', 'stale', ...Array(9998).keys(), 'fresh', 'new', 'stale', 'fresh'];
  for (const key of keys) alert.count(recordOf(key), 0);
  assert.deepEqual([fired, alert.keys, alert.evicted], [['fresh'], 10_000, 2]);
});

test.run();
