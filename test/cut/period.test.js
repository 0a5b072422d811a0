const assert = require('node:assert/strict');
const path = require('node:path');
const { locate } = require('allor');
const { ROOT } = require('../support/shell');
const { suite } = require('../support/suite');

const test = suite('cutting by time');

const DAYS = String.raw`printf '2026-03-0%s 10:00:00 x\n' 1 2 3 4 >f`;
const days = (...numbers) => String.raw`printf '2026-03-0%s 10:00:00 x\n' ${numbers.join(' ')}`;
const leaving = (command) => `cp f was; ${command}; s=$?; cmp f was && exit $s`;
const YEARLESS = String.raw`printf '%s 10:00:00 host x\n' 'Dec 30' 'Dec 31' 'Jan  1' >f; touch -d 2024-01-02 f`;

test.example('a retention policy removes the old lines, saves them, and can be run again', {
  run: `for n in 40 31 29 1; do date -d "$n days ago" "+%FT%T%z $n"; done >f
        for _ in 1 2; do allor -o+ --since 30d --save-removed old.gz f; done
        { zcat old.gz; echo - -; cat f; } | cut -d' ' -f2 | xargs`,
  prints: 'echo 40 31 - 29 1',
});
test.example('a period without a line is no match, and touches nothing', {
  run: `${DAYS}; ${leaving('allor --since 2030-01-01 f; allor -o+ --before 2020-01-01 f')}`,
  status: 1,
});
test.example('with --allow-empty a period without a line is an empty result', {
  run: `${DAYS}; allor --since 2030-01-01 --allow-empty f && allor -o+ --since 2030-01-01 --allow-empty f && cat f`,
});
test.example('a line that starts like a date and cannot be read is not removed', {
  run: `${DAYS}; sed -i '2s/03-02/02-30/' f; ${leaving('allor -o+ --since 2026-03-04 f')}`,
  says: /f: line 2 starts like a date/,
});
test.example('a test on the time does not remove such a line either, but may keep it', {
  run: `${DAYS}; sed -i '3s/03-03/02-30/' f; allor -o+ --where 'time>=2026-03-02' f; wc -l <f
        ${leaving("allor -o+ --where 'time>=2026-03-04' f")}`,
  says: /f: line 2 starts like a date/,
  prints: 'echo 3',
});
test.example('--before does not remove a line that is older than its time', {
  run: `${days(1, 3, 2, 4)} >f; ${leaving('allor -o+ --before 2026-03-03 f')}`,
  says: /f: line 3 is older/,
});
test.example('with --complement it is the other lines that are vouched for', {
  run: `${days(1, 3, 2, 4)} >f; cp f g; allor -o+ --before 2026-03-03 --complement g; wc -l <g
        ${leaving('allor -o+ --since 2026-03-03 --complement f')}`,
  says: /f: line 3 is older/,
  prints: 'echo 3',
});
test.example('in place, a wrong --sorted costs no line that is new enough', {
  run: `{ ${days(1, 4)}; yes '2026-03-02 10:00:00 x' | head -n 99999; ${days(4)}; } >f
        allor -o+ --sorted --since 2026-03-03 f; wc -l <f`,
  prints: 'echo 100001',
});
test.example('--sorted does not read the top of a file', {
  run: `yes '2026-03-01 10:00:00 x' | head -n 99999 >f; truncate -s +300M f
        { echo; yes '2026-03-02 10:00:00 x' | head -n 15000000; ${days(3)}; } >>f
        allor --sorted --since 2026-03-03 f`,
  prints: days(3),
});
test.example('a log without years keeps its mtime, by which they are told', {
  run: `for write in auto overwrite; do
          ${YEARLESS}; allor -o+ --write=$write --since 2023-12-31 f; date -r f +%F
          allor -o+ --write=$write --before 2024-01-01 f; date -r f +%F; cut -c-6 f
        done | xargs`,
  prints: 'echo 2024-01-02 2024-01-02 Dec 31 2024-01-02 2024-01-02 Dec 31',
});
test.example('a log in use, and one that has years, do not keep their mtime', {
  run: `${YEARLESS}; exec 3>>f; allor -o+ --write=overwrite --since 2023-12-31 f 3>&-; find f -mtime -1
        exec 3>&-; ${DAYS}; touch -d 2026-04-01 f; allor -o+ --since 2026-03-02 f; find f -mtime -1`,
  prints: 'echo f; echo f',
});
test.example('a log in use is trimmed by time, again and again', {
  needs: ['ext4 or XFS'],
  run: `for n in 1 2 3; do yes "2026-03-0$n 10:00:00 x" | head -n 999; done >f; exec 3>>f
        for n in 2 3; do allor -o+ --live --since 2026-03-0$n f 3>&-; done; grep . f | grep -v '^ ' | uniq`,
  prints: days(3),
});
test.example('a dry run shows the moment, the layout and what was assumed', {
  run: `${YEARLESS}; allor --dry-run --tz Europe/Paris --since 'Dec 31 09:00:00' f | sed -n 2,5p`,
  prints: `printf '  %s\\n' 'since   2023-12-31T09:00:00+01:00' 'layout  syslog' \\
             'zone    Europe/Paris, assumed' 'year    2023 and 2024, assumed'`,
});
test.example('a long pipe is not held above the period, or within it', {
  run: `for n in 1 2 3; do yes "2026-03-0$n 10:00:00 x" | head -n 900000; done |
        TMPDIR=/absent allor --since 2026-03-02 --before 2026-03-03 | uniq -c | xargs`,
  prints: 'echo 900000 2026-03-02 10:00:00 x',
});
test.example('when following, lines go out as they arrive, and --before ends the run', {
  run: `${days(1, 2)} >f; allor --follow --since 2026-03-02 --before 2026-03-04 f >out &
        await test -s out; ${days(3, 4, 3)} >>f; wait $! && cat out`,
  prints: days(2, 3),
});
test.example('--state leaves the lines that are too new for a later run', {
  run: `${DAYS}; for day in 1 3 3 5; do allor --state s --before 2026-03-0$day f; done`,
  prints: days(1, 2, 3, 4),
});
test.example('--state goes on in a log whose only new lines have no time', {
  run: `${DAYS}; r() { allor --state s --since 2026-03-04 f; }; r; echo trace >>f; r`,
  prints: `${days(4)}; echo trace`,
});
test.example('beside --since, an --until that reads as a time names --before', {
  run: 'allor --since 14:00 --until 14:05 app.log',
  says: /--until: .*use --before/,
});
test.example('an input without times names --time-format', {
  run: 'seq 2000 | allor --since 7d',
  says: /no time was recognised.*--time-format/,
});
test.example('an option about times needs something that reads them', {
  run: 'allor --tz UTC 5 nums',
  says: /no time is being read/,
});

test('the library takes a Date', async () => {
  const input = path.join(ROOT, 'fixtures/app.log');
  const [byDate, byText] = await Promise.all(
    [new Date('2026-03-02T08:19:00Z'), '2026-03-02 08:19'].map((since) =>
      locate({ input, since, tz: 'UTC' }),
    ),
  );
  assert.ok(byDate.matched && byDate.ranges[0].start > 0);
  assert.deepEqual(byDate, byText);
  await assert.rejects(locate({ input, since: new Date(Number.NaN) }), { code: 'USAGE' });
});

test.run();
