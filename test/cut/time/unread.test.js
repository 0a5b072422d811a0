const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { cut } = require('allor');
const { suite } = require('../../support/suite');

const test = suite('lines whose time is not read');

const LINES = {
  old: '2026-03-01 10:00:00 old',
  trace: '  trace',
  hidden: 'web nginx[7]: 2026/03/09 10:00:00 hidden',
  foreign: '192.0.2.1 - - [09/Okt/2026:10:00:00 +0200] foreign',
  quoted: '  since 2020-01-01 00:00:00 quoted',
  bad: '2026-02-30 10:00:00 bad',
  new: '2026-03-10 10:00:00 new',
};
/** A command that prints the lines with these names. */
const lines = (names) =>
  `printf '%s\\n' ${names
    .split(' ')
    .map((name) => `'${LINES[name]}'`)
    .join(' ')}`;
const leaving = (command) => `cp f was; ${command}; s=$?; cmp f was && exit $s`;
const T = '2026-03-05';

test.example('the cut moves up to the first line that may be new, for files, pipes and gzip', {
  run: `${lines('old foreign old trace hidden trace foreign new')} >f; gzip -k f
        allor --since ${T} f; cat f | allor --since ${T}; allor --since ${T} f.gz; allor --sorted --since ${T} f
        allor --since ${T} -o out f; cat out`,
  prints: `for _ in 1 2 3 4 5; do ${lines('hidden trace foreign new')}; done`,
});
test.example('it moves when no newer stamp follows', {
  run: `${lines('old trace foreign trace')} | allor --since ${T}`,
  prints: lines('foreign trace'),
});
test.example('with --records it moves to the start of the record', {
  run: `${lines('old old trace hidden new')} | allor --records --since ${T}`,
  prints: lines('old trace hidden new'),
});
test.example('--before ends where --since starts', {
  run: `${lines('old trace hidden trace new')} >f; allor --before ${T} f; allor --since ${T} --before 2026-03-10 f`,
  prints: lines('old trace hidden trace'),
});
test.example('a change in place warns of the line to which the cut moves', {
  run: `${lines('old trace hidden new')} >f; allor -o+ --since ${T} f && cat f`,
  status: 0,
  says: /f: line 3 holds a date.*the cut moves up/,
  prints: lines('hidden new'),
});
test.example('it warns of such a line that it removes from further up', {
  run: `${lines('old hidden old new')} >f; allor -o+ --since ${T} f && cat f`,
  status: 0,
  says: /f: line 2 holds a date.*the cut removes it/,
  prints: lines('new'),
});
test.example('one warning names both the line that goes and the line that stays', {
  run: `${lines('foreign old hidden new')} >f; allor -o+ --before ${T} --complement f && cat f`,
  status: 0,
  says: /f: line 1 holds a date.*the cut removes it, but moves up to keep line 3/,
  prints: lines('hidden new'),
});
test.example('an old date in a trace is removed in silence', {
  run: `${lines('old quoted old quoted new')} >f; allor -o+ --since ${T} f && cat f`,
  prints: lines('new'),
});
test.example('--strict refuses instead', {
  run: `${lines('old hidden new')} >f; ${leaving(`allor -o+ --strict --since ${T} f`)}`,
  says: /--strict: line 2 holds a date/,
});
test.example('a line that starts like a date is refused first, though the cut would move above it', {
  run: `${lines('old hidden bad new')} >f; ${leaving(`allor -o+ --since ${T} f`)}`,
  says: /f: line 3 starts like a date/,
});
for (const [place, names, number] of [
  ['just above the cut', 'old trace hidden new', 3],
  ['below the cut', 'old new trace foreign', 4],
]) {
  for (const args of [`--before ${T}`, `--records --before ${T}`, `--since ${T} --complement`]) {
    test.example(`${args} in place refuses to remove such a line ${place}`, {
      run: `${lines(`old ${names}`)} >f; ${leaving(`allor -o+ ${args} f`)}`,
      says: new RegExp(`f: line ${number + 1} holds a date.*nothing was removed`),
    });
  }
}
test.example('--before in place warns of an undated line with an older date', {
  run: `${lines('old new quoted')} >f; allor -o+ --before ${T} f && cat f`,
  status: 0,
  says: /f: line 3 holds a date.*the cut removes it/,
  prints: lines('old'),
});
test.example('a test on the time warns of such a line if it removes it, and not if its record stays', {
  run: `${lines('old new hidden')} >f; echo '{"at":"2026-03-09T10:00:00Z"}' >>f
        allor -o+ --records --where 'time>=${T}' f; wc -l <f; allor -o+ --where 'time>=${T}' f; cat f`,
  status: 0,
  says: /f: line 3 holds a date.*the cut removes it/,
  prints: `echo 3; ${lines('new hidden')}`,
});
test.example("any number of kept lines at the top does not stop the next night's trim", {
  run: `{ ${lines('old')}; yes '${LINES.foreign}' | head -n 20000; printf '2026-03-%s 10:00:00 x\\n' 20 21; } >f
        allor -o+ --since ${T} f 2>/dev/null; wc -l <f; allor -o+ --since ${T} f; gzip <f | allor --since 2026-03-21
        allor -o+ --since 2026-03-21 f 2>/dev/null; cat f`,
  prints: `echo 20002; yes '2026-03-21 10:00:00 x' | head -n 2`,
});
test.example('the layout is learnt from the first lines that have times', {
  run: `{ seq 2500; printf 'web 3/%s/2026 10:00:00 x\\n' $(yes 20 | head -n 2000) 21; } | allor --since 2026-03-21`,
  prints: 'echo web 3/21/2026 10:00:00 x',
});
test.example('a file whose only stamps are not its own is kept whole, with a remark', {
  run: `printf '{"at":"2026-03-0%sT10:00:00Z"}\\n' 1 9 >f; ${leaving(`allor -o+ --strict --since ${T} f`)}`,
  status: 0,
  says: /f: .*no line is known to be old.*--time-format/,
});
test.example('nothing is removed from such a file', {
  run: `printf '{"at":"2026-03-0%sT10:00:00Z"}\\n' 1 2 >f; ${leaving(`allor -o+ --allow-empty --before ${T} f 2>/dev/null`)}`,
  status: 2,
});
test.example('an endless pipe without times is an error', {
  run: `allor --since ${T} < <(yes ${'x'.repeat(200)})`,
  says: /no time was recognised/,
});
test.example('when following, a line that may be new goes out without waiting for a dated one', {
  run: `${lines('old trace')} >f; allor --follow --since ${T} --head 1 f >out &
        ${lines('hidden')} >>f; wait $! && cat out`,
  prints: lines('hidden'),
});
test.example('--state knows what the lines at the start of a run belong to', {
  run: `for names in "${lines('old')}" "${lines('trace')}" "${lines('trace hidden')}" "${lines('trace new')}" "${lines('old')}"
        do eval "$names" >>f; allor --state s --since ${T} f; done`,
  prints: lines('hidden trace new old'),
});

test('the library lists the warning', async (folder) => {
  const input = path.join(folder, 'f');
  fs.writeFileSync(input, `${LINES.old}\n${LINES.hidden}\n`);
  const { warnings } = await cut({ input, inPlace: true, since: T });
  assert.deepEqual([warnings, fs.readFileSync(input, 'utf8')], [['unread-time'], `${LINES.hidden}\n`]);
});

test.run();
