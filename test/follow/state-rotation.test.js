const { suite } = require('../support/suite');
const { lines, RUN, resumed, SHIFT } = require('./scripts');

const test = suite('--state: rotation');

test.example('a renamed log is finished under any name', {
  run: resumed('echo a >>log; mv log elsewhere; echo b >log'),
  prints: lines('a b'),
});

test.example('the old file is read until the new one has content', {
  run: resumed(`mv log log.1; : >log; ${RUN}; echo late >>log.1; echo b >>log`),
  prints: lines('late b'),
});

test.example('late lines of the old file are read', {
  run: resumed(`mv log log.1; echo b >log; ${RUN}; echo later >>log.1`),
  prints: lines('b later'),
});

test.example('two rotations are read in order', {
  run: resumed('echo a >>log; mv log log.1; echo b >log; mv log.1 log.2; mv log log.1; echo c >log'),
  prints: lines('a b c'),
});

test.example('rotated files with the same text are each read', {
  run: resumed('mv log log.1; echo first >log; mv log.1 log.2; mv log log.1; echo first >log'),
  prints: lines('first first'),
});

test.example('a file named unlike the rotated one is not read', {
  run: resumed('echo other >log.20240101; mv log log.1; echo a >log'),
  prints: 'echo a',
});

test.example('files named like the rotated one are read', {
  run: resumed('mv log 01.old; echo a >log; mv log 02.old; echo b >log'),
  prints: lines('a b'),
});

test.example('rotations from before the first run are never read', {
  run: `
    ${SHIFT}
    echo old >log.1; echo older | gzip >log.2.gz; echo a >log; ${RUN}
    gzip log.1; shift_logs; mv log log.1; echo b >log; ${RUN}`,
  prints: lines('a b'),
});

test.example('a log that is missing after a rename is finished', {
  run: resumed('echo a >>log; mv log log.1'),
  prints: 'echo a',
});

test.example('a log that is removed and starts with the same line is read from its top', {
  run: resumed('rm log; printf "first\\nagain\\n" >log'),
  prints: lines('first again'),
});

test.example('--tail counts across the rotated files', {
  run: resumed(`seq 3 >>log; mv log log.1; seq 4 6 >log; ${RUN} --follow --tail 4 --pid 2147483647`),
  prints: 'seq 3 6',
});

test.example('a run that stops among the rotated files goes on there', {
  run: resumed(`
    ${SHIFT}
    seq 2 >>log; for n in 3 5; do shift_logs; mv log log.1; gzip log.1; seq $n $((n + 1)) >log; done
    for _ in 1 2 3; do ${RUN} --head 1; done`),
  prints: 'seq 6',
});

for (const names of ['.2026-03-01.9 .2026-03-01.10 .2026-03-02.0', '-31-01-2026 -01-02-2026 -02-02-2026']) {
  test.example(`rotations named ${names} are read in order`, {
    run: resumed(`
      n=1; for name in ${names}; do
        echo $n >>log; touch -d "+$((n++)) min" log; mv log log$name
      done; echo 4 >log`),
    prints: 'seq 4',
  });
}

test.example('a thousand old rotations, and three hundred unread ones, take few descriptors', {
  run: `
    for n in $(seq 301 1400); do echo old $n >log.$n; done; echo 0 >log; ulimit -n 128; ${RUN}
    mv log log.300; for n in $(seq 299); do echo $((300 - n)) >log.$n; done; echo 300 >log; ${RUN}; ${RUN}`,
  prints: 'seq 0 300',
});

test.run();
