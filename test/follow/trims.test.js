const { suite } = require('../support/suite');
const { RUN } = require('./scripts');

const test = suite('following: trims');

test.example('--state goes on after a trim by a rename', {
  run: `
    seq 9000 >log; ${RUN}; echo 9001 >>log
    allor -o+ --tail 2000 log; echo 9002 >>log; ${RUN}; ${RUN}`,
  prints: 'seq 9002',
});

test.example('a trim does not hide the copy of a log that was truncated before any of it was read', {
  run: `
    : >log; allor -i log --follow --until ^END --state s --timeout 60 >out & p=$!
    await test -s s; kill -STOP $p
    seq 1000 >>log; cp log log.1; : >log; seq 1001 4000 >>log; allor -o+ -x 1500 log; echo END >>log
    kill -CONT $p; wait $p && sort -n out`,
  prints: 'seq 4000',
});

test.example('--state goes on after a trim by an overwrite', {
  run: `
    seq 9000 >log; ${RUN}; echo 9001 >>log
    allor -o+ --write=overwrite --tail 2000 log; echo 9002 >>log; ${RUN}; ${RUN}`,
  prints: 'seq 9002',
});

test.example('--state goes on after a trim by a collapse', {
  needs: ['ext4 or XFS'],
  run: `
    seq 9000 >log; ${RUN}; echo 9001 >>log
    allor -o+ --live --tail 2000 log; echo 9002 >>log; ${RUN}; ${RUN}`,
  prints: 'seq 9002',
});

test.example('--state goes on after a trim by a rename with --backup', {
  run: `
    seq 9000 >log; ${RUN}; echo 9001 >>log
    allor -o+ --backup --tail 2000 log; echo 9002 >>log; ${RUN}; ${RUN}`,
  prints: 'seq 9002',
});

test.example('--state goes on after a trim by a rename with --save-removed', {
  run: `
    seq 9000 >log; ${RUN}; echo 9001 >>log
    allor -o+ --save-removed log.1.gz --tail 2000 log; echo 9002 >>log; ${RUN}; ${RUN}`,
  prints: 'seq 9002',
});

test.example('a follower goes on after a trim by a rename', {
  run: `
    seq 900000 >log; allor -i log --follow --until END >out & await grep -q ^900000 out
    allor -o+ --tail 500000 log; printf '900001\\nEND\\n' >>log; wait $! && cksum <out`,
  prints: 'seq 900001 | cksum',
});

test.example('a follower goes on after a trim by an overwrite', {
  run: `
    seq 900000 >log; allor -i log --follow --until END >out & await grep -q ^900000 out
    allor -o+ --write=overwrite --tail 500000 log; printf '900001\\nEND\\n' >>log; wait $! && cksum <out`,
  prints: 'seq 900001 | cksum',
});

test.example('a follower goes on after a trim by a collapse', {
  needs: ['ext4 or XFS'],
  run: `
    seq 900000 >log; allor -i log --follow --until END >out & await grep -q ^900000 out
    allor -o+ --live --tail 500000 log; printf '900001\\nEND\\n' >>log; wait $! && cksum <out`,
  prints: 'seq 900001 | cksum',
});

test.example('a follower goes on after a trim by a rename with --backup', {
  run: `
    seq 900000 >log; allor -i log --follow --until END >out & await grep -q ^900000 out
    allor -o+ --backup --tail 500000 log; printf '900001\\nEND\\n' >>log; wait $! && cksum <out`,
  prints: 'seq 900001 | cksum',
});

test.example('--state goes on after a trim that was then rotated and compressed', {
  run: `
    seq 9000 >log; ${RUN}; allor -o+ --tail 2000 log; echo 9001 >>log
    mv log log.1; gzip log.1; echo 9002 >log; ${RUN}`,
  prints: 'seq 9002',
});

test.example('--wait --new does not take a kept line for new', {
  run: `
    { echo junk; echo ready; seq 2000; } >f; allor --wait ready --new f & await holds $! f; sleep 0.2
    allor -o+ ready f; echo ready again >>f; wait $!`,
  prints: 'echo ready again',
});

test.example('a few lines that come again are read again', {
  run: `
    printf 'junk\\nready\\n' >f; allor --wait ready --new f & await holds $! f; sleep 0.2
    echo ready >f; wait $!`,
  prints: 'echo ready',
});

test.example('text that repeats itself is no proof of a trim', {
  run: `yes | head -n 9000 >log; ${RUN} >/dev/null; yes | head -n 3000 >log; ${RUN} | wc -l`,
  prints: 'echo 3000',
});

test.example('a restart that says all the same again beside its old log is read again', {
  run: `seq 2000 >log; ${RUN}; mv log log.old; seq 2000 >log; ${RUN}`,
  prints: 'seq 2000; seq 2000',
});

test.run();
