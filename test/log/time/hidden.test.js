const assert = require('node:assert/strict');
const log = require('../../support/log');
const { suite } = require('../../support/suite');

const test = suite('times in undated lines');
const T = log.parseWhen('2026-03-02', 'T')({ now: log.NOW, zone: log.UTC });

/** Whether the line, below an old one, would move a cut at T. */
function mayBeNew(line) {
  const { reader, all } = log.openLog([...Array(3).fill('2026-01-01 00:00:00 old'), line]);
  return log.findDoubtful(reader, all, { hides: log.mayBeSince(T) }) >= 0;
}
const linesOf = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => `  ${line.trim()}`);

test('a stamp in any layout counts anywhere in a line, if it is new enough', () => {
  const layouts = log.LAYOUTS.filter(({ place }) => place !== 'only start');
  for (const sample of layouts.flatMap(({ samples }) => samples)) {
    assert.ok(mayBeNew(`  web app[7]: ${sample}`), sample);
    assert.ok(mayBeNew(`  ${'x 1.2:3 '.repeat(99)}"${sample}"`), sample);
  }
  assert.ok(mayBeNew('  from 2020-01-01 00:00:00 to 2026-03-02 00:00:00'));
});

test('an epoch counts as the value of a key, unless it is far in the future', () => {
  for (const line of [
    '{"created":1772439303}',
    '{"at": "1772439303120"}',
    '  at=1772439303.5',
    '  web: 1772439303120931',
  ])
    assert.ok(mayBeNew(line), line);
  for (const line of [
    '  order 1772439303',
    '{"max":3147483647}',
    '{"created":1600000000}',
    '  id=1772439303abc',
  ])
    assert.ok(!mayBeNew(line), line);
});

test('a date with a time of day that cannot be read counts, however old it looks', () => {
  const lines = linesOf(String.raw`
    192.0.2.1 - - [09/Okt/2020:10:00:00 +0200] "GET /"
    Okt  9 10:00:00 web app: x
    mär 09 10:00:00 web app: x
    окт  9 10:00:00 web app: x
    10月  9 10:00:00 web app: x
    Okt  9 10:00 x
    9 octobre 2020 10:00:00 x
    9 de octubre de 2020, 10:00 x
    9. Okt. 2020 10:00:00 x
    Okt 09, 2020 10:00:00 AM x
    March 9th, 2020 at 10:00
    le 9 mars 2020 à 10h00
    2020-Okt-09 10:00:00 x
    =ERROR REPORT==== 9-Mar-2020::10:00:00 ===
    09-MAR-20 10.00.00.000 AM
    20/03/09 10:00:00 INFO x
    20-03-09 10:00:00 INFO x
    3/9/20, 10:00 AM x
    09.03.20 10:00:00 x
    09.03.2020 10:00:00 x
    09.03.2020 10.00.00 x
    03/09 10:00:00 x
    [03.09 10:00:00] x
    200309 100000 71 INFO x
    200309 10:00:00 [Note] x
    [71:0309/100000.123:ERROR:x.cc(1)] x
    2020年3月9日 10:00:00 x
    2020年3月9日 10時00分 x
    2020. 3. 9. 오후 3:00:00 x
    2020-03-09 下午 3:00:00 x
    2020-069T10:00:00Z x
    2020-W11-1T10:00 x
    2020-02-30 10:00:00 x
    2020-03-09 10:00:00 CST: x
    2020-03-09_10-00 at 10:00:00
    date=2020-03-09 time=10:00:00 devname=x
    {"day":"2020-03-09","clock":"10:00:00"}
    {"at":"09\/Mar\/2020:10:00:00"}
    10:00:00 09/03/2020 x
    10:00:00.120 AM Mon Mar 9 2020 x
    Mon Mar  9 10:00:00 XYZ 2026`);
  assert.deepEqual(
    lines.filter((line) => !mayBeNew(line)),
    [],
  );
});

test('old stamps, lone dates, lone times and other numbers do not count', () => {
  const lines = linesOf(`
    WHERE t > '2020-01-01 00:00:00' AND t < '2020-01-02T10:00:00.5+01:00'
    Last-Modified: Wed, 01 Jan 2020 10:00:00 GMT
    [01/Jan/2020:10:00:00 +0000] took 00:00:05
    Date: Wed Jan  1 10:00:00 2020 -0800
    due on 2030-01-01
    elapsed 00:00:05
    retry 2 at 12:30
    at org.shop.Main.run(Main.java:12) ~[shop-1.10.12.jar:1.10.12]
    at run (/srv/app/main.js:12:34)
    main.c:10:20: warning
    192.0.2.10:22 to 10.10.10.10:8080, and 10.0.0.1:53
    aa:bb:00:11:22:33 and 00:11:22:33:44:55 and fe80::1:23:45
    0000:00:1f.2 and 550e8400-e29b-41d4-a716-446655440000
    version 1.2.3 12:30
    copied 123456 of 654321 bytes, 10/20 done
    blk_-1608999687919862906 and attempt_1445144423722_0020_m_000000_0`);
  assert.deepEqual(lines.filter(mayBeNew), []);
});

test('directives hold no time', () => {
  for (const line of [
    '#Date: 2026-03-09 10:00:00',
    '#close\t2026-03-09-10-00-00',
    '\ufeff#Start-Date: 09-Okt-2026 10:00:00',
  ])
    assert.ok(!mayBeNew(line), line);
  assert.ok(mayBeNew('# restarted 2026-03-09 10:00:00'));
});

test.run();
