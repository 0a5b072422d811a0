const { suite } = require('../support/suite');
const { following } = require('./scripts');

const test = suite('following: busy folders and stalls');

/** Each name that comes or goes beside a short log calls for a look at all of its many rotations. */
const CHURN = `
  for n in $(seq 400); do echo $n >log.$n; done; echo first >log
  churn() { await grep -q first out; while [ ! -e done ]; do : >log.tmp; rm log.tmp; done; }`;

test.example('a busy folder does not shut out --timeout', {
  run: `${CHURN}
    churn & timeout -s KILL 30 allor -i log --follow --timeout 2 >out; echo $?; touch done; wait`,
  prints: 'echo 124',
  status: 0,
  says: /timed out/,
});

test.example('a busy folder does not shut out a signal to the watcher', {
  run: `${CHURN}
    churn & timeout --preserve-status -k 30 3 allor-watch --from-start log >out; echo $?; touch done; wait`,
  prints: 'echo 0',
});

test.example('a writer that never pauses does not shut out its own lines', {
  needs: ['python3'],
  run: `
    echo first >log; timeout -s KILL 30 allor -i log --follow --until '^99999$' >out & p=$!
    await grep -q first out
    python3 -c 'if True:
    import itertools, os
    fd = os.open("log", os.O_WRONLY | os.O_APPEND)
    for n in itertools.takewhile(lambda _: not os.path.exists("done"), itertools.count(1)):
        os.write(fd, b"%d\\n" % n)' &
    wait $p; echo $?; touch done; wait; tail -n +2 out | cksum`,
  prints: 'echo 0; seq 99998 | cksum',
});

test.example('after a flood of events the folder is watched again, and no line is missed', {
  run: following(`
    watches() { cat /proc/$p/fdinfo/* 2>/dev/null | grep "^inotify.* ino:$(printf %x $(stat -c %i .)) "; }
    await 'watches >/dev/null'; before=$(watches); kill -STOP $p
    for n in $(seq 9000); do echo >>one; echo >>two; done; mv log log.1; echo a >log; kill -CONT $p
    await grep -q a out; await '[ -n "$(watches)" -a "$(watches)" != "$before" ]'; echo END >>log`),
  prints: 'echo a',
});

test.example('a line that came during a stall is in time for --idle-timeout', {
  run: `
    touch $(seq 900); echo first >log
    allor --follow --from first --until END --idle-timeout 3 $(seq 900) log >out & p=$!
    await grep -q first out; kill -STOP $p; echo END >>log; sleep 3.5; kill -CONT $p; wait $p`,
});

test.example('a folder that keeps changing is not listed anew for each log of a state', {
  needs: ['strace'],
  run: `
    mkdir d; for n in $(seq 300); do echo $n >d/$n.log; done; allor --state s --glob 'd/*.log' >/dev/null
    while [ ! -e done ]; do : >d/tmp; rm d/tmp; done &
    strace -o calls -e trace=openat allor --state s --glob 'd/*.log'; touch done; wait
    [ $(grep -c '/d", .*O_DIRECTORY' calls) -lt 100 ]`,
});

test.run();
