const { suite } = require('../support/suite');
const { lines } = require('./scripts');
const { ALL, ROTATIONS, START } = require('./rotations');

const test = suite('following: --glob and rotation within a run');

for (const [how, rotate] of Object.entries(ROTATIONS)) {
  test.example(`while following, a log that is ${how} gives its rest first and no line twice`, {
    run: `
      ${START}; echo first >log; sleep 100 & s=$!
      allor --follow --glob '**' --pid $s >../out & p=$!
      await grep -q first ../out
      for n in 1 2 3; do
        kill -STOP $p; echo rest$n >>log; ${rotate}; echo new$n >>log; kill -CONT $p
        await grep -q new$n ../out; echo seen$n >seen$n; await grep -q seen$n ../out
      done
      kill $s; wait $p; grep -v seen ../out`,
    prints: ALL,
  });
}

test.example('a rotation that was there at first does not take the later rotations of its log', {
  run: `
    ${START}; echo old >log.1; echo a >log; sleep 100 & s=$!
    allor --follow --glob '*' --pid $s >../out & p=$!
    await grep -q old ../out; await grep -q :a ../out; kill -STOP $p
    mv log.1 log.3; gzip <log >log.1.gz; echo b >log.1; rm log; echo c >log; kill -CONT $p
    await grep -q :c ../out; kill $s; wait $p; sort ../out`,
  prints: lines('log.1:old log:a log:b log:c'),
});

test.example('many new logs that are named after a short one are each opened a few times', {
  needs: ['pgrep', 'strace'],
  run: `
    mkdir d; echo first >d/app.log
    strace -o calls -e trace=openat allor --follow --glob 'd/*' --until END >out & p=$!
    await grep -q first out; follower=$(pgrep -P $p); kill -STOP $follower
    for n in $(seq 100); do echo $n >d/app-$n.log; done; kill -CONT $follower
    await '[ $(wc -l <out) = 101 ]'; echo END >>d/app.log; wait $p; [ $(grep -c app-100.log calls) -lt 20 ]`,
});

test.run();
