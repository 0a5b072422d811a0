const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const fc = require('fast-check');
const log = require('../support/log');
const { runs } = require('../support/seeds');
const { suite } = require('../support/suite');

const test = suite('T and zones');
const now = Date.UTC(2026, 2, 9, 3, 30, 0, 250);

function resolve(text, tz = 'UTC', more = {}) {
  const zone = log.parseZone(tz);
  return log.formatMoment(log.parseWhen(text, '--since', more.format)({ now, zone, ...more }), zone);
}

test('each form of T gives its moment', () => {
  for (const [text, wanted, tz] of [
    ['90s', '2026-03-09T03:28:30.250Z'],
    ['1h30m', '2026-03-09T02:00:00.250Z'],
    ['1.5h', '2026-03-09T02:00:00.250Z'],
    ['-7d', '2026-03-02T03:30:00.250Z'],
    ['7d ago', '2026-03-02T03:30:00.250Z'],
    ['1 hour ago', '2026-03-09T02:30:00.250Z'],
    ['-1 hour', '2026-03-09T02:30:00.250Z'],
    ['30min', '2026-03-09T03:00:00.250Z'],
    ['2 Days 90 secs ago', '2026-03-07T03:28:30.250Z'],
    ['yesterday 06:25', '2026-03-08T06:25:00Z'],
    ['Yesterday at 6:25:01 p.m.', '2026-03-07T18:25:01-05:00', 'America/New_York'],
    ['today 06:25 CET', '2026-03-09T05:25:00Z'],
    ['Jun 26 15:00', '2025-06-26T15:00:00Z'],
    ['Mar  2 3:00 PM PST', '2026-03-02T23:00:00Z'],
    ['Jun 26 15:00 2016', '2016-06-26T15:00:00Z'],
    ['June 26, 2016 15:00', '2016-06-26T15:00:00Z'],
    ['26 Jun 15:00', '2025-06-26T15:00:00Z'],
    ['Jun 26', '2025-06-26T00:00:00Z'],
    ['Dec  5 20:45:15 2016', '2016-12-05T20:45:15Z'],
    ['2026-03-02 09:15:03 CET', '2026-03-02T08:15:03Z'],
    ['2w', '2026-02-23T03:30:00.250Z'],
    ['now', '2026-03-09T09:00:00.250+05:30', '+05:30'],
    ['today', '2026-03-08T00:00:00-05:00', 'America/New_York'],
    ['yesterday', '2026-03-08T00:00:00+09:00', 'Asia/Tokyo'],
    ['14:05', '2026-03-08T14:05:00-04:00', 'America/New_York'],
    ['9:05:07.5', '2026-03-09T09:05:07.500Z'],
    ['2026-03-02', '2026-03-02T00:00:00-08:00', '-0800'],
    ['2026-03-02T10:00Z', '2026-03-02T19:00:00+09:00', 'Asia/Tokyo'],
    ['2026-03-02 10:00', '2026-03-02T10:00:00Z'],
    ['2026-03-02T10:00:00.000000003-07', '2026-03-02T17:00:00.000000003Z'],
    ['@1772439303.000000001', '2026-03-02T08:15:03.000000001Z'],
    ['@-0.5', '1969-12-31T23:59:59.500Z'],
    [new Date(1772439303120), '2026-03-02T08:15:03.120Z'],
    ['[02/Mar/2026:11:45:03 +0330]', '2026-03-02T08:15:03Z'],
    ['Mon Mar  2 09:15:03 CET 2026', '2026-03-02T08:15:03Z'],
    ['2026-03-02 09:15:03 +0100 CET', '2026-03-02T08:15:03Z'],
    ['E0302 08:15:03.619632', '2026-03-02T08:15:03.619632Z'],
    ['Dec 31 10:00:00', '2025-12-31T10:00:00Z'],
    ['28.11.2026 08:15:03', '2026-11-28T08:15:03Z'],
    ['1772439303.120', '2026-03-02T08:15:03.120Z'],
    ['msg=audit(1772439303.120:41)', '2026-03-02T08:15:03.120Z'],
  ]) {
    assert.equal(resolve(text, tz), wanted);
  }
});

test('a T without a year goes by the newest input, and one may be in the --time-format', () => {
  assert.equal(resolve('Mar  2 08:15:03', 'UTC', { newest: Date.UTC(2021, 0, 1) }), '2020-03-02T08:15:03Z');
  const format = log.parseTimeFormat('%d/%m/%y %H:%M');
  assert.equal(resolve('02/03/26 08:15', 'UTC', { format }), '2026-03-02T08:15:00Z');
});

test('what is no T is refused without a clock or a file', () => {
  const texts = [
    '',
    '7',
    '1772439303',
    '1M',
    '1y',
    '7d later',
    '1 month ago',
    'yesterday noon',
    'yesterday 25:00',
    'Jun 31 15:00',
    'foo 1',
    '2026-02-30',
    '25:00',
    '14:60',
    '@',
    '@1772439303120',
  ];
  for (const text of [...texts, '03/04/2026 10:00:00', '2026-03-02 08:15:03 INFO', `${'9'.repeat(30)}d`]) {
    assert.equal(log.readsAsWhen(text), false, text);
    assert.throws(() => log.parseWhen(text, '--since'), { code: 'USAGE', message: /^--since: '/ });
  }
  assert.throws(() => log.parseWhen(new Date(Number.NaN), '--since'), { code: 'USAGE' });
  assert.throws(() => resolve('2026-03-02 08:15:03 CST'), { code: 'USAGE', message: /--tz/ });
});

test('an --until that could be the start of a syslog stamp stays a pattern, unless --since is written alike', () => {
  assert.equal(log.isTimeAndNoPattern('1 hour ago', '2h'), true);
  assert.equal(log.isTimeAndNoPattern('Jun 26 16:00', '2h'), false);
  assert.equal(log.isTimeAndNoPattern('Jun 26 16:00', 'Jun 26 15:00'), true);
});

test('--tz refuses what is no zone, and abbreviations that Intl would guess at', () => {
  for (const name of ['', 'BST', 'ist', 'Mars/Olympus', '+25:00', '5']) {
    assert.throws(() => log.parseZone(name), { code: 'USAGE', message: /^--tz: / });
  }
});

test('a repeated or skipped hour is the later one in a log, and the earlier one in T', () => {
  const lines = ['2026-11-01 01:30:00', '2026-03-08 02:30:00'];
  const tz = 'America/New_York';
  assert.deepEqual(log.openLog(lines, { tz }).times(), ['2026-11-01T06:30:00Z', '2026-03-08T07:30:00Z']);
  assert.deepEqual(
    lines.map((line) => resolve(line, tz)),
    ['2026-11-01T01:30:00-04:00', '2026-03-08T03:00:00-04:00'],
  );
});

const ZONES = `America/New_York America/St_Johns America/Sao_Paulo Europe/London Europe/Dublin Europe/Moscow
  Africa/Casablanca Asia/Kathmandu Asia/Tehran Australia/Lord_Howe Pacific/Apia Pacific/Chatham`.split(/\s+/);
const SPELT_OUT = [
  'CET-1CEST,M3.5.0,M10.5.0/3',
  '<+1030>-10:30<+11>-11,M10.1.0,M4.1.0',
  'AAA3:30BBB,J60/0,300/-1',
];
const QUARTER = 900;

/** How GNU date writes each of these seconds. */
function byDate(tz, format, seconds) {
  const input = seconds.map((each) => `@${each}\n`).join('');
  const env = { ...process.env, TZ: tz, LC_ALL: 'C' };
  return execFileSync('date', ['-f-', `+${format}`], { input, env, encoding: 'utf8', maxBuffer: 1 << 28 })
    .split('\n')
    .slice(0, -1);
}

for (const tz of ZONES) {
  test(
    `times agree with GNU date through whole years in ${tz}`,
    [`date && date -f/dev/null && test -e /usr/share/zoneinfo/${tz}`],
    () => {
      const property = fc.property(
        fc.integer({ min: 1990, max: 2023 }),
        fc.nat(QUARTER - 1),
        (year, shift) => {
          const seconds = Array.from(
            { length: 366 * 96 },
            (_, index) => Date.UTC(year, 0) / 1000 + index * QUARTER + shift,
          );
          const walls = byDate(tz, '%F %T', seconds);
          const latest = new Map(walls.map((wall, index) => [wall, seconds[index]]));
          const read = (lines, options) =>
            log.openLog(lines, options).each((line) => line.dating() && line.moment.seconds);
          const wanted = walls.map((wall) => latest.get(wall));
          assert.deepEqual(read(walls, { tz }), wanted);
          process.env.TZ = tz;
          assert.deepEqual(read(walls, { tz: null }), wanted);

          const zone = log.parseZone(tz);
          const repeated = [...walls.keys()].filter((index) => wanted[index] !== seconds[index]);
          const some = [...repeated, ...[...walls.keys()].filter((index) => index % 997 === 0)];
          for (const index of some) {
            assert.equal(
              log.parseWhen(walls[index], 'T')({ now, zone }).seconds,
              seconds[walls.indexOf(walls[index])],
            );
          }
          const few = some.map((index) => seconds[index]);
          for (const format of [
            '%FT%T%:z',
            '[%d/%b/%Y:%T %z]',
            '%a, %d %b %Y %T %z',
            '%b %d, %Y %-I:%M:%S %p %z',
          ]) {
            assert.deepEqual(read(byDate(tz, format, few)), few);
          }
        },
      );
      fc.assert(property, runs(1));
    },
  );
}

test('a local zone that TZ spells out agrees with GNU date', ['date && date -f/dev/null'], () => {
  const seconds = Array.from({ length: 17_000 }, (_, index) => Date.UTC(2023, 0) / 1000 + index * 3600);
  for (const tz of [...SPELT_OUT, '<+0330>-3:30', 'UTC+3']) {
    process.env.TZ = tz;
    const zone = log.parseZone();
    assert.deepEqual(
      seconds.map((each) => log.formatMoment({ seconds: each, nanos: 0 }, zone)),
      byDate(tz, '%FT%T%:z', seconds),
    );
  }
});

test.run();
