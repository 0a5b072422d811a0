const { examples } = require('../support/shell');
const { suite } = require('../support/suite');

const test = suite('following');

/** Follows `log` into `out` until END, runs the steps once the first line is out, and prints what came after. */
const following = (steps, options = '') =>
  `echo first >log; allor -i log --follow --until ^END --timeout 20 ${options} >out & p=$!
   await grep -q first out; ${steps}; wait $p && tail -n +2 out`;
/** The same, with the follower stopped during the steps, so that it sees only their result. */
const unseen = (steps) => following(`kill -STOP $p; ${steps}; kill -CONT $p`);
const lines = (text) => `printf '%s\\n' ${text}`;

examples(
  test,
  [],
  [
    [following('printf "a\\xc3" >>log; sleep 0.3; printf "\\xa9\\nEND\\n" >>log'), 0, 'echo aé'],
    [
      following(
        'mv log log.1; : >log; sleep 0.3; echo late >>log.1; await grep -q late out; printf "new\\nEND\\n" >>log',
      ),
      0,
      lines('late new'),
    ],
    [
      following(
        'mv log log.1; echo new >log; await grep -q new out; echo later >>log.1; await grep -q later out; echo END >>log',
      ),
      0,
      lines('new later'),
    ],
    [following('rm log; sleep 0.3; printf "new\\nEND\\n" >log'), 0, 'echo new'],
    [
      following(
        'exec 3>>log; printf un >&3; mv log log.1; echo new >log; await grep -q new out; echo finished >&3; await grep -q finished out; echo END >>log',
      ),
      0,
      lines('new unfinished'),
    ],
    [unseen('printf open >>log; mv log log.1; printf "new\\nEND\\n" >log'), 0, lines('open new')],
    [
      unseen(
        'echo a >>log; for n in b c END; do mv log.2 log.3; mv log.1 log.2; mv log log.1; echo $n >log; done 2>/dev/null',
      ),
      0,
      lines('a b c'),
    ],
    [unseen('echo a >>log; cp log log.1; printf "b\\nEND\\n" >log'), 0, lines('a b')],
    [unseen('printf "x\\nEND\\n" >log'), 0, 'echo x'],
    [unseen('printf "a longer text\\nEND\\n" >log'), 0, 'echo a longer text'],
    [
      following('head -c 600000 /dev/zero | tr "\\0" x >>log; sleep 0.3; printf "\\nEND\\n" >>log') +
        ' | wc -c',
      0,
      'echo 600001',
    ],
    [
      following(
        'lines="1 2 x 3 4 5 x 6 END"; for n in $lines; do echo $n >>log; sleep 0.02; done',
        '--only "x\\|first" -n -B1',
      ),
      0,
      lines('-- 3-2 4:x -- 7-5 8:x'),
    ],
    ['allor --wait up a/b/log & sleep 0.3; mkdir -p a/b; echo up >a/b/log; wait $!', 0, 'echo up'],
    [
      'mkdir d; : >d/real; ln -s d/real log; allor --wait up log & await holds $! real; echo up >>d/real; wait $!',
      0,
      'echo up',
    ],
    [
      'echo up >log; allor --wait up -m2 -n log & await holds $! log; mv log old; echo up again >log; wait $!',
      0,
      'echo 2:up again',
    ],
    ['allor --wait 1 --new nums & await holds $! nums; sleep 0.2; echo 21 >>nums; wait $!', 0, 'echo 21'],
    ['allor --wait 21 <nums & sleep 0.3; echo 21 >>nums; wait $!', 0, 'echo 21'],
    [
      "printf '\\xff\\xfea\\0\\n\\0' >log; allor --follow --through b log >out & await test -s out; mv log old; printf '\\xff\\xfeb\\0\\n' >log; sleep 0.3; printf '\\0' >>log; wait $! && cat out",
      0,
      "printf '\\xff\\xfea\\0\\n\\0b\\0\\n\\0'",
    ],
    [
      'seq 3000000 >f; allor --follow --tail 2 --through ^end f >out & await test -s out; echo end >>f; wait $! && cat out',
      0,
      'seq 2999999 3000000; echo end',
    ],
    [
      'seq 3000000 >f; allor --follow --tail 1 -n f >out & await test -s out; echo end >>f; await grep -q end out; kill $!; cat out',
      0,
      lines('3000000:3000000 3000001:end'),
    ],
    [
      'allor --follow --last --after started --through retry --fail-on refused app.log',
      0,
      'sed -n 7,9p app.log',
    ],
    ['allor --follow --from 19 --fail-on 20 nums 2>&1', 3, 'echo 19; echo allor: nums: 20'],
    ['allor --wait 20 --fail-on 20 nums', 3, /nums: 20\n/],
    ['allor --wait up --timeout 200ms nums', 124, /nums: timed out after 200ms/],
    [
      '(for n in 1 2 3 4 5 6; do echo $n; sleep 0.2; done; exec sleep 9) >log & allor -i log --follow --idle-timeout 1 2>err; s=$?; kill $!; exit $s',
      124,
      'seq 6',
    ],
    [
      'allor --wait up --idle 100ms --timeout 600ms nums 2>&1 | grep -c "^allor: nums: no new line for 100ms$"',
      0,
      'echo 1',
    ],
    [
      '(sleep 0.3; printf "21\\n22" >>nums) & allor --follow --from 20 --pid $! nums',
      0,
      'printf "20\\n21\\n22"',
    ],
    [
      'bash -c "sleep 0.2 & echo \\$! >pid; exec sleep 20" & await test -s pid; allor --wait up --pid $(cat pid) nums; s=$?; kill $!; exit $s',
      1,
    ],
    ['mkfifo p; exec 3<>p; seq 3 >&3; sleep 0.3 & allor --follow --all --pid $! <p', 0, 'seq 3'],
    ['seq 3 | allor --follow --from 2 --through 9', 1, 'seq 2 3'],
    ['seq 20 | allor --follow --tail 2', 0, 'seq 19 20'],
    ['(printf "1\\n2\\n3"; sleep 0.5; echo 4) | allor --follow --tail 1', 0, lines('2 34')],
    ['allor --wait ^Hello nums absent mail.txt', 0, 'echo mail.txt:Hello,'],
    ['allor --wait 5 --timestamps nums | grep -cE "^[0-9]{4}-[0-9-]{5}T[0-9:.]+Z 5$"', 0, 'echo 1'],
    ['echo old >out; allor --follow --through 2 --append -o out nums; cat out', 0, lines('old 1 2')],
    ['set -o pipefail; allor -i nums --follow | head -n 1', 0, 'echo 1'],
    ['seq 3000000 >f; mkfifo p; exec 3<>p; allor -i f --follow --timeout 500ms >p', 124, /timed out/],
    ['printf a >f; printf b >g; allor --follow --all --pid 2147483647 f g | sort', 0, lines('f:a g:b')],
    [
      'seq 2000000 >f; allor --follow --tail 1000000 f --timeout 20 | { head -c 1 >/dev/null; echo NEW >f; grep -m1 -o NEW; }',
      0,
      'echo NEW',
    ],
    [
      'seq 200000 >f; : >g; allor --follow --until END f g | { head -c 1 >/dev/null; echo END >>g; sleep 0.3; tail -c 1; }',
      0,
      'echo',
    ],
    ["printf '\\xff\\xfea\\0\\n\\0' >f; allor --follow --all nums f", 2, /cannot be joined/],
    ['allor -i log --follow --append -o log', 2, /input file itself/],
    [
      `: >log; allor -i log --follow --until END & await holds $! log; kill -STOP $!; echo a >>log; cp log log.1; echo END >log; kill -CONT $!; wait $!`,
      0,
      'echo a',
    ],
    ['gzip nums; allor --wait 5 nums.gz', 2, /gzip data cannot be followed/],
  ],
);

const RUN = 'allor -i log --state s';
const resumed = (steps) => `echo first >log; ${RUN} >/dev/null; ${steps}; ${RUN}; ${RUN}`;

examples(
  test,
  [],
  [
    [resumed(`printf "a\\nb" >>log; ${RUN}; echo c >>log`), 0, lines('a bc')],
    [resumed('echo a >>log; mv log elsewhere; echo b >log'), 0, lines('a b')],
    [resumed(`mv log log.1; : >log; ${RUN}; echo late >>log.1; echo b >>log`), 0, lines('late b')],
    [resumed(`mv log log.1; echo b >log; ${RUN}; echo later >>log.1`), 0, lines('b later')],
    [
      resumed('echo a >>log; mv log log.1; echo b >log; mv log.1 log.2; mv log log.1; echo c >log'),
      0,
      lines('a b c'),
    ],
    [resumed('echo a >>log; cp log log.1; echo b >log'), 0, lines('a b')],
    [`: >log; ${RUN}; echo a >>log; cp log log.1; echo b >log; ${RUN}`, 0, lines('a b')],
    [
      resumed(
        `echo a >>log; cp log log.1; : >log; ${RUN}; echo b >>log; mv log.1 log.2; cp log log.1; echo c >log`,
      ),
      0,
      lines('a b c'),
    ],
    [
      resumed('mv log log.1; echo first >log; mv log.1 log.2; mv log log.1; echo first >log'),
      0,
      lines('first first'),
    ],
    [resumed('echo other >log.20240101; mv log log.1; echo a >log'), 0, 'echo a'],
    [resumed('mv log 01.old; echo a >log; mv log 02.old; echo b >log'), 0, lines('a b')],
    [resumed('echo a >>log; cp log log.1'), 0, 'echo a'],
    [resumed('echo a >>log; mv log log.1'), 0, 'echo a'],
    [
      `echo a >log; ${RUN}; mv log log.1; echo b >log; gzip log.1; ${RUN} 2>&1 | grep -c log.1.gz`,
      0,
      lines('a 1'),
    ],
    [`seq 99999 >log; { ${RUN} | { sleep 0.5; cat; } & ${RUN}; wait; } | wc -l`, 0, 'echo 99999'],
    [`${RUN}; s=$?; [ ! -e s ] && exit $s`, 2, /log: no such file/],
    [`r() { ${RUN} --from a --through c --or none; }; echo a >log; r; echo c >>log; r; r`, 1, lines('a c')],
    [
      'r() { allor -i web1.log --state s; }; echo a >web1.log; r; echo b >>web1.log; cp web1.log web1.log.1; echo other >web2.log.1; echo c >web1.log; r',
      0,
      lines('a b c'),
    ],
    [
      'r() { allor -i a.log --state s; }; echo top >a-b.log; echo top >a.log; r; echo mine >>a.log; echo other >>a-b.log; cp a.log a.log.1; : >a.log; r',
      0,
      lines('top mine'),
    ],
    [
      resumed(`seq 3 >>log; mv log log.1; seq 4 6 >log; ${RUN} --follow --tail 4 --pid 2147483647`),
      0,
      'seq 3 6',
    ],
    [
      `head -c 3000000 /dev/zero | tr '\\0' x >log; echo >>log; ${RUN} | { head -c 1; cp log log.1; : >log; cat; } | wc -l`,
      0,
      'echo 1',
    ],
    [`seq 3 >log; for n in 1 2; do ${RUN} --head 1 --save-removed old; done; cat old`, 0, 'seq 3'],
    [resumed('echo other >log'), 0, 'echo other'],
    [resumed('rm log; printf "first\\nagain\\n" >log'), 0, lines('first again')],
    [resumed(`seq 5 >>log; ${RUN} --head 2; ${RUN} --until 4; echo rest`), 0, lines('1 2 3 rest 5')],
    [resumed(`echo a >>log; ${RUN} >/dev/full 2>&-; ${RUN} --dry-run >/dev/null`), 0, 'echo a'],
    [
      resumed(`echo a >>log; ${RUN} --follow >out & await test -s out; kill $!; wait; echo b >>log`),
      0,
      'echo b',
    ],
    ['allor --state s --wait 5 nums; allor --state s --wait 5 nums', 0, lines('5 15')],
    ['allor -i nums --state s --new; echo 21 >>nums; allor -i nums --state s --new', 0, 'echo 21'],
    [
      'allor --state s --all nums NEWS >/dev/null; echo a >>nums; echo b >>NEWS; allor --state s --all nums NEWS',
      0,
      lines('a b'),
    ],
    ['s=$(printf "s%.0s" {1..255}); allor -i nums --state $s >/dev/null; allor -i nums --state $s', 0],
    [
      'sed "s|/srv|$PWD|; s|\\"12345\\"|\\"$(stat -c %i nums)\\"|" $ROOT/test/follow/state-v1.json >s; allor -i nums --state s',
      0,
      'seq 11 20',
    ],
    ['echo \'{"version":1}\' >s; allor -i nums --state s', 2, /not allor's state/],
    ['allor -i nums --state s >/dev/null; sed -i s/:1,/:2,/ s; allor -i nums --state s', 2, /later allor/],
    ['allor -i nums --state absent/s', 2, /absent\/s: no such file/],
  ],
);

examples(
  test,
  ['logrotate'],
  [['node $ROOT/scripts/rotation.mjs 10 | tail -n 1', 0, 'echo no line lost or repeated']],
);

test.run();
