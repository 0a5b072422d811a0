const { suite } = require('../support/suite');

const test = suite('following: how it ends');

test.example('--fail-on does not look at the lines that --last jumps over', {
  run: 'allor --follow --last --after started --through retry --fail-on refused app.log',
  prints: 'sed -n 7,9p app.log',
});

test.example('--fail-on lets out the lines before its own', {
  run: 'allor --follow --from 19 --fail-on 20 nums 2>&1',
  status: 3,
  prints: 'echo 19; echo allor: nums: 20',
});

test.example('--fail-on wins over --wait on the same line', {
  run: 'allor --wait 20 --fail-on 20 nums',
  status: 3,
  says: /nums: 20\n/,
});

test.example('--timeout ends the wait with 124', {
  run: 'allor --wait up --timeout 200ms nums',
  status: 124,
  says: /nums: timed out after 200ms/,
});

test.example('a timeout says so if the log has never come', {
  run: `for logs in absent 'nums absent'; do allor --wait up --timeout 1 $logs 2>&1; done`,
  status: 124,
  prints: `
    echo 'allor: absent: timed out after 1; it does not exist'
    echo 'allor: nums, absent: timed out after 1; absent does not exist'`,
});

test.example('--timeout holds while a write is blocked', {
  run: 'seq 3000000 >f; mkfifo p; exec 3<>p; allor -i f --follow --timeout 500ms >p',
  status: 124,
  says: /timed out/,
});

test.example('--idle-timeout starts again at each line', {
  run: `
    (for n in 1 2 3 4 5 6; do echo $n; sleep 0.2; done; exec sleep 9) >log &
    allor -i log --follow --idle-timeout 1 2>err; s=$?; kill $!; exit $s`,
  status: 124,
  prints: 'seq 6',
});

test.example('--idle speaks once for each silence', {
  run: `
    allor --wait up --idle 100ms --timeout 60 nums 2>err & p=$!
    await grep -q line err; sleep 0.3; grep -c "^allor: nums: no new line for 100ms$" err
    echo more >>nums; await '[ $(wc -l <err) = 2 ]'; echo up >>nums; wait $p`,
  prints: 'echo 1; echo up',
});

test.example('an input that is only waiting for its turn is not idle', {
  run: `
    seq 200000 >f; echo a >g
    allor --follow --all --idle 100ms --pid 2147483647 f g 2>err | { sleep 1; tail -n 1; }; cat err`,
  prints: 'echo f:200000',
});

test.example('--pid reads what is left, an unfinished line too', {
  run: '(sleep 0.3; printf "21\\n22" >>nums) & allor --follow --from 20 --pid $! nums',
  prints: 'printf "20\\n21\\n22"',
});

test.example('--pid takes a zombie for ended', {
  run: `
    bash -c "sleep 0.2 & echo \\$! >pid; exec sleep 20" & await test -s pid
    allor --wait up --pid $(cat pid) nums; s=$?; kill $!; exit $s`,
  status: 1,
});

test.example('--pid ends a pipe that stays open', {
  run: 'mkfifo p; exec 3<>p; seq 3 >&3; sleep 0.3 & allor --follow --all --pid $! <p',
  prints: 'seq 3',
});

test.example('a pipe that ends before the end of the cut gives 1', {
  run: 'seq 3 | allor --follow --from 2 --through 9',
  status: 1,
  prints: 'seq 2 3',
});

test.example('a reader that leaves ends the run quietly', {
  run: 'set -o pipefail; allor -i nums --follow | head -n 1',
  prints: 'echo 1',
});

for (const options of ['--state s', '--follow --pid $gone']) {
  test.example(`with ${options}, a log that grows as fast as it is read still comes to an end`, {
    run: `
      true & gone=$!; wait; yes line | head -n 200000 >log
      timeout 30 allor -i log ${options} | head -c 100M >>log; uniq log; [ $(stat -c %s log) -lt 9000000 ]`,
    prints: 'echo line',
  });
}

for (const [pace, writer] of [
  ['slow', 'while echo line; do sleep 0.01; done'],
  ['fast', 'yes line'],
]) {
  test.example(`--pid ends a ${pace} pipe that never pauses, at a line end`, {
    run: `
      mkfifo p; sleep 100 & s=$!; { ${writer}; } >p 2>/dev/null &
      timeout 30 allor --follow --only l --pid $s <p >out & await test -s out
      kill $s; wait $! && uniq out`,
    prints: 'echo line',
  });
}

test.run();
