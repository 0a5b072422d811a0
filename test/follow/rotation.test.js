const { suite } = require('../support/suite');
const { following, lines, SHIFT, unseen } = require('./scripts');

const test = suite('following: rotation');

test.example('the old file is read until the new one has content', {
  run: following(`
    mv log log.1; : >log; sleep 0.3; echo late >>log.1; await grep -q late out
    printf "new\\nEND\\n" >>log`),
  prints: lines('late new'),
});

test.example('the old file is still watched for late lines', {
  run: following(`
    mv log log.1; echo new >log; await grep -q new out
    echo later >>log.1; await grep -q later out; echo END >>log`),
  prints: lines('new later'),
});

test.example('a log that is removed is waited for', {
  run: following('rm log; sleep 0.3; printf "new\\nEND\\n" >log'),
  prints: 'echo new',
});

test.example('an unfinished line of the old file waits for its writer', {
  run: following(`
    exec 3>>log; printf un >&3; mv log log.1; echo new >log; await grep -q new out
    echo finished >&3; await grep -q finished out; echo END >>log`),
  prints: lines('new unfinished'),
});

test.example('an unfinished line of the old file is ended if it has no writer', {
  run: unseen('printf open >>log; mv log log.1; printf "new\\nEND\\n" >log'),
  prints: lines('open new'),
});

test.example('an unfinished line of the old file goes out at the end, though its writer is still there', {
  run: `
    echo first >log; sleep 100 & s=$!; allor -i log --follow --pid $s >out & p=$!; await grep -q first out
    exec 3>>log; printf open >&3; mv log log.1; echo new >log; await grep -q new out
    kill $s; wait $p; cat out`,
  prints: lines('first new open'),
});

test.example('several rotations between two looks are read in order', {
  run: unseen(`
    ${SHIFT}
    echo a >>log; for n in b c END; do shift_logs; mv log log.1; echo $n >log; done`),
  prints: lines('a b c'),
});

test.example('after a copy and a truncation, the rest is read from the copy', {
  run: unseen('echo a >>log; cp log log.1; printf "b\\nEND\\n" >log'),
  prints: lines('a b'),
});

test.example('a copy counts under a name without a number too', {
  run: unseen('echo a >>log; cp log log.old; sleep 0.05; printf "b\\nEND\\n" >log'),
  prints: lines('a b'),
});

test.example('a copy is not read again if reading went on before the truncation', {
  run: following('cp log log.1; echo a >>log; await grep -q ^a out; printf "b\\nEND\\n" >log'),
  prints: lines('a b'),
});

test.example('a copy shows the truncation of a log that was empty', {
  run: `
    : >log; allor -i log --follow --until END & await holds $! log; sleep 0.2
    kill -STOP $!; echo a >>log; cp log log.1; echo END >log; kill -CONT $!; wait $!`,
  prints: 'echo a',
});

test.example('a log rewritten to the same size is read from its top', {
  run: unseen('printf "x\\nEND\\n" >log'),
  prints: 'echo x',
});

test.example('a log rewritten to a greater size is read from its top', {
  run: unseen('printf "a longer text\\nEND\\n" >log'),
  prints: 'echo a longer text',
});

test.example('the counts of matches and lines carry on after a rotation', {
  run: `
    echo up >log; allor --wait up -m2 -n log & await holds $! log
    mv log old; echo up again >log; wait $!`,
  prints: 'echo 2:up again',
});

test.example('only the first byte-order mark goes out, and half a unit is waited on', {
  run: `
    printf '\\xff\\xfea\\0\\n\\0' >log; allor --follow --through b log >out & await test -s out
    mv log old; printf '\\xff\\xfeb\\0\\n' >log; sleep 0.3; printf '\\0' >>log; wait $! && cat out`,
  prints: "printf '\\xff\\xfea\\0\\n\\0b\\0\\n\\0'",
});

test.example('a copy is opened while a slow reader holds the follower back', {
  run: `
    seq 900000 >log; mkfifo p; allor -i log --follow --until END >p & exec 3<p; read -r <&3
    cp log copy; mv copy log.1; echo END >log; await holds $! log.1; rm log.1; cksum <&3; wait $!`,
  prints: 'seq 2 900000 | cksum',
});

test.example('a new log that may not be read gets a warning at once, and is read once it may be', {
  run: `
    echo first >log; user allor -i log --follow --until END --timeout 60 >out 2>err & p=$!
    await grep -q first out; echo a >>log; mv log log.1; (umask 777; echo b >log); await test -s err
    chmod 644 log; echo END >>log; wait $p && cat out err`,
  prints: `${lines('first a b')}; echo 'allor: log: permission denied; waiting for that to change'`,
});

test.example('the empty rotations of an idle log do not stay open', {
  run: following(`
    for n in $(seq 80); do mv log log-$((20260000 + n)); : >log; done
    echo a >>log; await grep -q a out; await '[ $(ls -l /proc/$p/fd | grep -c /log-) -le 6 ]'; echo END >>log`),
  prints: 'echo a',
});

test.run();
