const assert = require('node:assert/strict');
const { LAYOUTS, openLog } = require('../../support/log');
const { suite } = require('../../support/suite');

const test = suite('a stamp is read whole');
const TIME = '2026-03-02T08:15:03Z';
const EVENING = '2026-03-02T20:15:03Z';
const timeOfLine = (line, options) => openLog([line], options).times()[0];
const lastTime = (lines, options) => openLog(lines, options).times().at(-1);
const ZONELESS = Array(2).fill('Mar  1 00:00:00 web app: started');

/** The text of the last line's stamp. */
function spanOf(lines) {
  const reader = openLog(lines).line(lines.length - 1);
  reader.dating();
  return reader.memory.bytes.toString('utf8', reader.time.stamps.start, reader.time.stamps.end);
}

test('PM counts after every layout, however it is spelt', () => {
  const samples = LAYOUTS.flatMap((layout) => layout.samples).filter((line) =>
    /8:15:03( (?!AM|a\.m)|\]|$)/.test(line),
  );
  assert.ok(samples.length > 15);
  for (const sample of samples) {
    for (const pm of [' PM', 'PM', ' pm', ' p.m.', ' P.M.', ' p. m.', '\u202fPM', '\u00a0p.\u00a0m.']) {
      const line = sample.replace('8:15:03', `8:15:03${pm}`);
      assert.equal(timeOfLine(line), timeOfLine(sample).replace('T08', 'T20'), line);
    }
  }
  assert.equal(timeOfLine('26/03/02 08:15:03 PM x', { format: '%y/%m/%d %H:%M:%S' }), EVENING);
});

test('AM and PM fit the clock, and are whole words', () => {
  for (const [line, time] of [
    ['Mar  2 12:15:03 AM web app: x', '00:15:03'],
    ['Mar  2 12:15:03 PM web app: x', '12:15:03'],
    ['2026-03-02 20:15:03 PM +0100 x', '19:15:03'],
    ['2026-03-02 20:15:03 AM radio', '20:15:03'],
    ['2026-03-02 08:15:03 pm2 started', '08:15:03'],
    ['2026-03-02 08:15:03 pm=1', '08:15:03'],
    ['Mar  2 08:15:03 pm-01 sshd[1]: x', '08:15:03'],
    ['Mar  2 08:15:03 pm.example.org sshd[1]: x', '08:15:03'],
    // These may be hosts, so the later reading counts.
    ['Mar  2 12:15:03 am sshd[1]: x', '12:15:03'],
    ['Mar  2 08:15:03 pm sshd[1]: x', '20:15:03'],
  ]) {
    assert.equal(timeOfLine(line), `2026-03-02T${time}Z`, line);
  }
});

test('after a syslog stamp a word is a zone before a colon or a year, and otherwise the host', () => {
  const lines = [
    'Mar  2 00:15:03 PST: %SYS-5-X: a',
    'Mar  2 00:15:03 PST 2026 b',
    'Mar  2 08:15:03 PST sshd[1]: c',
  ];
  assert.deepEqual(openLog(lines).times(), [TIME, TIME, TIME]);
  assert.equal(lastTime([...ZONELESS, 'Mar  2 09:15:03 CET: %SYS-5-X: a']), TIME);
  assert.equal(timeOfLine('Mar  2 08:15:03 CST sshd[1]: c'), TIME);
  assert.equal(timeOfLine('Mar  2 09:15:03 +0100 web sshd[1]: c'), TIME);
});

test('an offset after the year counts, as git writes it', () => {
  assert.equal(timeOfLine('Mon Mar  2 17:15:03 2026 +0900'), TIME);
  assert.equal(timeOfLine('Mon Mar  2 08:15:03 UTC 2026 +0900 points'), TIME);
});

test('a year after a syslog stamp counts where most lines have one, and in doubt if it is the later', () => {
  assert.equal(timeOfLine('Dec  5 20:45:15 2016 x'), '2016-12-05T20:45:15Z');
  assert.equal(lastTime([...ZONELESS, 'Mar  2 08:15:03 2000 rows were sent']), TIME);
  assert.equal(lastTime([...ZONELESS, 'Mar  2 08:15:03 2030 x']), '2030-03-02T08:15:03Z');
  assert.equal(lastTime([...ZONELESS, '[Mar  2 08:15:03 2016] x']), '2016-03-02T08:15:03Z');
  for (const host of ['1234', '2016.example.org', '2016-a', '20160'])
    assert.equal(timeOfLine(`Mar  2 08:15:03 ${host} app: x`), TIME, host);
  assert.equal(timeOfLine('E0302 08:15:03 2016 main.go:9] x'), TIME);
});

test('a word is a zone where most of the first lines have a zone, or before a colon or a bracket', () => {
  assert.equal(lastTime([TIME, TIME, '2026-03-02 10:15:03 CAT scan']), TIME);
  for (const line of [
    '2026-03-02 10:15:03 CAT: x',
    '[2026-03-02 10:15:03 CAT] x',
    '{"time":"2026-03-02 10:15:03 CAT"}',
  ])
    assert.equal(lastTime([...ZONELESS, line]), TIME, line);
});

test('in other doubt about a zone the later reading counts, and is no error', () => {
  for (const [word, tz, time] of [
    ['CAT scan', 'UTC', '08:15:03'],
    ['CAT scan', 'Asia/Tokyo', '06:15:03'],
    ['EST arrival', 'UTC', '13:15:03'],
    ['Z axis', '-02:00', '10:15:03'],
    ['AST parsed', 'UTC', '12:15:03'],
    ['PM CAT scan', 'UTC', '20:15:03'],
  ]) {
    const { reader, times } = openLog([...ZONELESS, `2026-03-02 08:15:03 ${word}`], { tz });
    reader.requireTimes();
    assert.equal(times()[2], `2026-03-02T${time}Z`, `${word} in ${tz}`);
  }
});

test('the span of a stamp has all its parts, and no word that is in doubt', () => {
  for (const stamp of [
    '2026-03-02 8:15:03 p.m. CET',
    '2026-03-02 09:15:03 +0100 CET',
    'Mon Mar  2 08:15:03 2026 -0800',
  ])
    assert.equal(spanOf([`${stamp} started`]), stamp);
  assert.equal(spanOf([...ZONELESS, '2026-03-02 08:15:03 EST arrival']), '2026-03-02 08:15:03');
  assert.equal(spanOf(['2026-03-02 08:15:03 +0100 CAT scan']), '2026-03-02 08:15:03 +0100');
  assert.equal(spanOf(['Mar  2 08:15:03 pm sshd[1]: x']), 'Mar  2 08:15:03');
});

test('a number under a key is a date or ticks if it can be, and eighteen digits are never nanoseconds', () => {
  for (const [value, time, tz] of [
    ['"20260302081503"', TIME],
    ['20260302091503', TIME, '+01:00'],
    ['20260302081503.12', '2026-03-02T08:15:03.120Z'],
    ['20260302081503120', '2026-03-02T08:15:03.120Z'],
    ['202603020815', '2026-03-02T08:15:59.999999999Z'],
    ['946684800000', '2000-01-01T00:00:00Z'],
    ['639080361031200000', '2026-03-02T08:15:03.120Z'],
    // Ticks do not say whether they are local.
    ['639080361030000000', TIME, '+09:00'],
    ['639080361030000000', '2026-03-02T13:15:03Z', '-05:00'],
    ['134169129030000000', TIME, '-05:00'],
    ['999999999999999999', 'Unreadable'],
  ]) {
    assert.equal(timeOfLine(`{"timestamp":${value}}`, { tz }), time, value);
  }
});

test('an epoch in milliseconds is not taken for a date in 1772', () => {
  assert.equal(timeOfLine('1772031503000 x'), '2026-02-25T14:58:23Z');
  assert.equal(lastTime(['17720315030000 x', '1772031503000 x']), '2026-02-25T14:58:23Z');
});

test('the times of a W3C log are UTC, unless it says that they are local', () => {
  const head = ['#Version: 1.0', '#Date: 2026-03-02 00:00:00'];
  const tz = 'Asia/Tokyo';
  assert.deepEqual(
    openLog([...head, '#Fields: date time c-ip', '2026-03-02 08:15:03 192.0.2.1'], { tz }).times(),
    [...Array(3).fill('Undated'), TIME],
  );
  const sites = [
    '#Fields: date time s-sitename',
    ...['SHOP', 'SHOP', 'WEST'].map((site) => `2026-03-02 08:15:03 ${site}`),
  ];
  assert.equal(lastTime(sites, { tz }), TIME);
  assert.equal(lastTime(sites, { tz, format: '%Y-%m-%d %H:%M:%S' }), TIME);
  assert.equal(lastTime([...head, '#Fields: c-ip date time', '192.0.2.1 2026-03-02 08:15:03'], { tz }), TIME);
  assert.equal(
    lastTime(['#Time Format: Local', '#Fields: date time action', '2026-03-02 17:15:03 DROP'], { tz }),
    TIME,
  );
});

test('a stamp counts behind the prefix of docker compose and a byte-order mark, without any habit', () => {
  for (const line of [
    'web-1  | 2026-03-02 08:15:03 x',
    'db_1 | [2026-03-02T08:15:03Z] x',
    'web-1  | INFO  [main] 2026-03-02 08:15:03 x',
    'web-1  | 192.0.2.1 - - [02/Mar/2026:08:15:03 +0000] "GET / HTTP/1.1" 200 5',
    'cache-1  | 1:M 02 Mar 2026 08:15:03 * Ready',
    '\x1b[36mweb-1  | \x1b[0m2026-03-02 08:15:03 x',
    '\x1b[36mweb_1  |\x1b[0m 2026-03-02 08:15:03 x',
    '\ufeff2026-03-02 08:15:03 x',
    '\ufeff{"time":"2026-03-02T08:15:03Z"}',
    '\ufefftime=2026-03-02T08:15:03Z',
  ]) {
    assert.equal(lastTime([...ZONELESS, line]), TIME, line);
  }
  for (const line of [
    'db-1  | \t2020-01-01 00:00:00',
    'db-1  |   2020-01-01 00:00:00',
    'db-1  | at 2020-01-01 00:00:00',
  ])
    assert.equal(lastTime([...ZONELESS, line]), 'Undated', line);
});

test.run();
