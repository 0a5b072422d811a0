const assert = require('node:assert/strict');
const { LAYOUTS, NEAR_MISSES, openLog, TO_THE_MINUTE } = require('../support/log');
const { suite } = require('../support/suite');

const test = suite('layouts');
const timeOfLine = (line, options) => openLog([line], options).times()[0];

for (const { name, samples, unordered } of LAYOUTS) {
  for (const sample of samples) {
    test(`${name} is read in ${JSON.stringify(sample)}`, () => {
      const log = openLog([sample, `${sample}\r`]);
      const plain = sample.replace(/2026\.03\.02/, '').replace(/9303(\d{3})\.?/, '9303.$1');
      const fraction = /(?:03|:3)[.,:](\d+)/.exec(plain)?.[1] ?? '';
      const wanted = `${unordered ? '2026-11-28' : '2026-03-02'}T08:15:03.${fraction.padEnd(9, '0')}`;
      assert.deepEqual(log.times(), Array(2).fill(`${wanted.replace(/\.?(000)*$/, '')}Z`));
      assert.equal(log.reader.findings().layout, name);
    });
  }
  test(`${name} is no line's time in a message or a continuation line: ${JSON.stringify(samples[0])}`, () => {
    const stamps = Array(2 * samples.length).fill('2020-01-01 00:00:00 started');
    const log = openLog([
      ...stamps,
      ...samples.map((sample) => `2020-01-01 00:00:00 saw ${sample}`),
      ...samples.flatMap((sample) => [`\t${sample}`, `  ${sample}`, `Caused by: it was ${sample}`]),
    ]);
    assert.deepEqual(log.times(), [
      ...Array(3 * samples.length).fill('2020-01-01T00:00:00Z'),
      ...Array(3 * samples.length).fill('Undated'),
    ]);
  });
}

test('one file may mix all the layouts', () => {
  // Among lines without zones, a word after the stamp would be in doubt.
  const times = openLog(LAYOUTS.map(({ samples }) => samples[0].replace('CET', '+0100'))).times();
  for (const time of times) assert.match(time, /^2026-(03-02|11-28)T08:15:03/);
});

test('a stamp without seconds is taken for the end of its minute', () => {
  for (const sample of TO_THE_MINUTE.samples)
    assert.equal(timeOfLine(sample), '2026-03-02T08:15:59.999999999Z');
});

for (const line of [
  ...NEAR_MISSES.map(([, sample]) => sample),
  '2026-02-30 08:15:03 started',
  '2025-02-29 08:15:03 started',
  '2026-13-02 08:15:03 started',
  '2026-03-02 24:15:03 started',
  '2026-03-02 08:61:03 started',
  '2026-03-02 08:15:035 started',
  '2026-03-02T08:15:03+25:00 started',
  '[02-Mar-2026 08:15:03 Europe/Atlantis] started',
  'Feb 30 08:15:03 web app: started',
  'INFO [main] 26/03/02 08:15:03 started',
  '13/13/2026 08:15:03 started',
  '{"time":"the second of March"}',
  'time=2026-02-30T08:15:03Z level=info',
]) {
  test(`it starts like a date, but cannot be read: ${line}`, () =>
    assert.equal(timeOfLine(line), 'Unreadable'));
}

for (const line of [
  '',
  '192.0.2.1 is down',
  '1.2.3 is out',
  '42 rows',
  '9772439303 is the order',
  '1772439303abc',
  'May 5 be enough?',
  'Marching on',
  'Error: 2026-03-02 08:15:03 is too late',
  'java.io.IOException: not seen since [02/Mar/2026:08:15:03 +0000]',
  'body: {"time":"2026-03-02T08:15:03Z"}',
  '64 bytes from 192.0.2.1: ttl=64 time=12 ms',
  '{"msg":"2026-03-02 08:15:03","req":{"time":"2026-03-02T08:15:03Z"},"time":0.25}',
  'msg="it said time=2026-03-02T08:15:03Z"',
]) {
  test(`it is undated: ${line}`, () => {
    assert.equal(openLog(['2026-01-01 00:00:00 a', '2026-01-01 00:00:00 b', line]).times()[2], 'Undated');
  });
}

test('what starts a message is not taken for a zone', () => {
  for (const message of [
    '-12 degrees',
    '+10 points',
    '-1234 rows',
    'GET /',
    'ESTABLISHED',
    'Zone 4',
    'UTC=1',
  ]) {
    assert.equal(
      timeOfLine(`2026-03-02 08:15:03 ${message}`, { tz: '+02:00' }),
      '2026-03-02T06:15:03Z',
      message,
    );
  }
});

test('keys give text, or an epoch in a unit that goes by its size', () => {
  for (const [line, fraction] of [
    ['{"time":"2026-03-02T08:15:03.000000002Z"}', '.000000002'],
    ['{"@t":"2026-03-02T09:15:03\\u002B01:00"}', ''],
    ['{"timestamp":"02\\/Mar\\/2026:08:15:03 +0000"}', ''],
    ['{"asctime":"2026-03-02 08:15:03,120"}', '.120'],
    ['{"t":{"$date":"2026-03-02T08:15:03.120+00:00"},"s":"I"}', '.120'],
    ['{"t":{"$date":1772439303120}}', '.120'],
    ['{"__REALTIME_TIMESTAMP":"1772439303120931"}', '.120931'],
    ['{"ts":1772439303.1209317}', '.120931700'],
    ['{"ts":1.7724393031e+09}', '.100'],
    ['{"time":0.25,"@timestamp":1772439303120931777}', '.120931777'],
    ['{"time":"2020-01-01T00:00:00Z","ts":1772439303}', ''],
    ['web-1  | {"ts":1772439303}', ''],
    ['level=info ts=2026-03-02T08:15:03.120Z time=12ms', '.120'],
    ['time="2026-03-02 08:15:03" msg="a \\" time=2030-01-01T00:00:00Z"', ''],
    ['2026-03-02T08:15:03Z stdout F {"ts":1000000000}', ''],
    ['{"time":"2026-03-02T08:15:03Z","msg":"tor', ''],
  ]) {
    assert.equal(timeOfLine(line), `2026-03-02T08:15:03${fraction}Z`, line);
  }
});

test('--time-format is read at the first place where it fits', () => {
  for (const [format, line, time] of [
    ['%y/%m/%d %H:%M:%S', '26/03/02 08:15:03 INFO due 27/01/01 00:00:00', '08:15:03'],
    ['%y%m%d %H%M%S', '260302 081503 71 INFO', '08:15:03'],
    ['%d.%m.%Y %I:%M:%S %p', 'a b 2.3.2026 8:15:03 pm', '20:15:03'],
    ['%p %I:%M:%S %e %b', 'AM 12:15:03  2 Mar', '00:15:03'],
    ['%Y年%m月%d日 %H:%M:%S', '2026年3月2日 08:15:03.5', '08:15:03.500'],
    ['[%m.%d %H:%M:%S]', '[03.02 08:15:03] open', '08:15:03'],
    ['%Y-%m-%d %H:%M:%S,%f %z %%', '2026-03-02 09:15:03,25 +0100 %', '08:15:03.250'],
    ['%s', '91772439303 node 1772439303', '08:15:03'],
    ['%d/%m/%Y', '02/03/2026', '23:59:59.999999999'],
  ]) {
    assert.equal(timeOfLine(line, { format }), `2026-03-02T${time}Z`, format);
  }
  const lines = ['30/02/2026 08:15', '2026-03-02 08:15:03', 'no time'];
  assert.deepEqual(openLog(lines, { format: '%d/%m/%Y %H:%M' }).times(), [
    'Unreadable',
    'Unreadable',
    'Undated',
  ]);
});

test('a --time-format that cannot give a moment is refused', () => {
  for (const format of ['%H:%M:%S', '%Y-%m-%d %Q', '%Y-%m-%d %', '%m-%d %I:%M', ' ', '%m\n%d']) {
    assert.throws(() => openLog([], { format }), { code: 'USAGE', message: /^--time-format: [^\n]+$/ });
  }
});

test.run();
