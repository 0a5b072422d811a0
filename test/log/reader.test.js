const assert = require('node:assert/strict');
const log = require('../support/log');
const { suite } = require('../support/suite');

const { openLog, timeOf } = log;
const test = suite('reader');
const TIME = '2026-03-02T08:15:03Z';
const at = (text) => log.parseWhen(text, 'T')({ now: log.NOW, zone: log.UTC });

test('a stamp after other words counts only in the place where most of the first lines have it', () => {
  const lines = [
    'api.log 2026-03-02 08:15:03 a',
    'db.log 2026-03-02 08:15:03 b',
    'not until 2031-01-01 00:00:00',
  ];
  assert.deepEqual(
    openLog([...lines, '  x', '  y', ''])
      .times()
      .slice(0, 3),
    [TIME, TIME, 'Undated'],
  );
  const few = openLog([...lines, 'plain', 'plain']);
  assert.deepEqual(new Set(few.times()), new Set(['Undated']));
  assert.throws(() => few.reader.requireTimes(), { code: 'FORMAT', message: /no time.*--time-format/ });
});

test('a key after a prefix counts where that is how most lines are dated', () => {
  const keyed = '[pod/web] {"msg":"due 2031-01-01 00:00:00","ts":1772439303}';
  assert.deepEqual(openLog([keyed, keyed, 'plain']).times(), [TIME, TIME, 'Undated']);
  assert.deepEqual(openLog([TIME, keyed]).times(), [TIME, 'Undated']);
});

test('an input without lines needs no times, and only the first 1,000 lines are learnt from', () => {
  openLog([]).reader.requireTimes();
  openLog([...Array(999).fill('plain'), TIME]).reader.requireTimes();
  const { reader } = openLog([...Array(1000).fill('plain'), TIME]);
  assert.throws(() => reader.requireTimes(), /no time was recognised/);
});

test('day and month as numbers are read only if just one order fits the first lines', () => {
  const stamps = (...dates) => openLog(dates.map((date) => `${date} 08:15:03 x`));
  assert.equal(stamps('02/03/2026', '28/03/2026').times()[0], TIME);
  assert.equal(stamps('03/02/2026', '03/28/2026').times()[0], TIME);
  for (const dates of [
    ['02/03/2026', '05.03.2026'],
    ['28/03/2026', '03/28/2026'],
  ]) {
    const { reader, all, each } = stamps(...dates);
    assert.throws(() => reader.requireTimes(), /day or the month first.*--time-format/);
    assert.throws(() => log.findSince(reader, all, at('2030-01-01')), /--time-format/);
    assert.deepEqual(
      each((line) => line.startsRecord()),
      [true, true],
    );
  }
  assert.equal(stamps(...Array(1000).fill('28/03/2026'), '03/28/2026').times()[1000], 'Unreadable');
});

test('an abbreviation with several meanings needs a zone that uses it', () => {
  for (const [abbreviation, tz, time] of [
    ['CST', 'America/Chicago', '18:00'],
    ['CST', 'Asia/Shanghai', '04:00'],
    ['CST', 'Asia/Taipei', '04:00'],
    ['CST', '+08:00', '04:00'],
    ['IST', 'Asia/Kolkata', '06:30'],
    ['IST', 'Europe/Dublin', '11:00'],
    ['IST', 'Asia/Jerusalem', '10:00'],
    ['BST', 'Europe/London', '11:00'],
    ['BST', 'Asia/Dhaka', '06:00'],
    ['PST', 'UTC', '20:00'],
  ]) {
    assert.deepEqual(openLog([`2026-07-02 12:00:00 ${abbreviation}`], { tz }).times(), [
      `2026-07-02T${time}:00Z`,
    ]);
  }
  for (const tz of ['UTC', 'America/New_York', 'Asia/Singapore', 'Europe/Berlin', 'Australia/Adelaide']) {
    for (const abbreviation of ['CST', 'IST', 'BST']) {
      const { reader } = openLog([`2026-07-02 12:00:00 ${abbreviation}`], { tz });
      assert.throws(() => reader.requireTimes(), new RegExp(`${abbreviation} stands for several.*--tz`));
    }
  }
});

test('a stamp without a year takes the latest that is no more than a day after the mtime', () => {
  const lines = ['Jan  3 00:00:00 a', 'Jan  3 00:00:01 b', 'Dec 31 10:00:00 c', 'Feb 29 10:00:00 d'];
  const { times, reader } = openLog(lines, { modified: Date.UTC(2024, 0, 2) });
  assert.deepEqual(
    times().map((time) => time.slice(0, 4)),
    ['2024', '2023', '2023', '2020'],
  );
  assert.deepEqual(reader.findings(), { layout: 'syslog', zone: 'UTC', years: [2020, 2023, 2024] });
  const newYear = openLog(['Jan  1 09:00:00 a'], { modified: Date.UTC(2023, 11, 30, 20), tz: '+14:00' });
  assert.deepEqual(newYear.times(), ['2023-12-31T19:00:00Z']);
  assert.deepEqual(openLog([TIME]).reader.findings(), { layout: 'ISO 8601', zone: undefined, years: [] });
});

test('what is learnt does not depend on the portions, nor the answers on the direction', () => {
  const lines = [
    ...log.LAYOUTS.flatMap(({ samples }) => samples[0]),
    ...Array(90).fill('web 03/04/2026 08:15:03 info placed'),
  ];
  const wanted = openLog(lines).times();
  const { reader, stretch, line } = openLog(lines, { learns: false });
  for (const index of lines.keys()) {
    reader.learn(stretch(index, index + 1));
    timeOf(line(index));
  }
  assert.deepEqual(
    [...lines.keys()].reverse().map((index) => timeOf(line(index))),
    wanted.toReversed(),
  );
  assert.equal(wanted.at(-1), '2026-03-04T08:15:03Z');
});

test('a search by time finds the first line that is new enough, or doubtful', () => {
  const lines = [
    'title',
    '2026-03-02 10:00:00',
    '26/03/09 x',
    '2026-03-03 00:00:00.000000001',
    '2026-03-01 10:00:00',
  ];
  const { reader, all, starts, stretch } = openLog(lines);
  const since = (time) => log.findSince(reader, all, at(time));
  assert.equal(since('2026-03-03 00:00:00.000000001'), starts[3]);
  assert.equal(since('2026-03-01'), starts[1]);
  assert.equal(since('2026-03-03 00:00:00.000000002'), -1);
  assert.equal(log.findDoubtful(reader, all, { isBefore: at('2026-03-02') }), starts[4]);
  assert.equal(log.findDoubtful(reader, all, { isUnreadable: true }), starts[2]);
  assert.equal(log.belowLastDated(reader, stretch(0, 3)), starts[2]);
  assert.deepEqual(log.firstDated(reader, stretch(2, 5)), at(lines[3]));
});

test.run();
