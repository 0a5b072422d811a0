const { suite } = require('../support/suite');
const { lines, RUN, resumed } = require('./scripts');

const test = suite('--state: truncation');

test.example('the rest is read from the copy', {
  run: resumed('echo a >>log; cp log log.1; echo b >log'),
  prints: lines('a b'),
});

test.example('a copy shows the truncation of a log that was empty', {
  run: `: >log; ${RUN}; echo a >>log; cp log log.1; echo b >log; ${RUN}`,
  prints: lines('a b'),
});

test.example('a copy shows the truncation of a log that starts the same again', {
  run: resumed('echo a >>log; cp log log.1; printf "first\\nb\\n" >log'),
  prints: lines('a first b'),
});

test.example('each of two copies is read once', {
  run: resumed(`
    echo a >>log; cp log log.1; : >log; ${RUN}
    echo b >>log; mv log.1 log.2; cp log log.1; echo c >log`),
  prints: lines('a b c'),
});

test.example('a copy with the same text as the one that it replaces is read', {
  run: `
    echo ok >log; ${RUN}; cp log log.1; : >log; ${RUN}
    echo ok >>log; rm log.1; cp log log.1; : >log; ${RUN}`,
  prints: lines('ok ok'),
});

test.example('a copy of a log that is not truncated adds nothing', {
  run: resumed('echo a >>log; cp log log.1'),
  prints: 'echo a',
});

test.example('a copy is not read again if a run came between it and the truncation', {
  run: `seq 2000 >log; cp log log.1; echo 2001 >>log; ${RUN}; echo 2002 >log; ${RUN}`,
  prints: 'seq 2002',
});

test.example('the rotations of a neighbour with another number are not read', {
  run: `
    r() { allor -i web1.log --state s; }; echo a >web1.log; r
    echo b >>web1.log; cp web1.log web1.log.1; echo other >web2.log.1; echo c >web1.log; r`,
  prints: lines('a b c'),
});

test.example('a neighbour that starts alike is not taken for the copy', {
  run: `
    r() { allor -i a.log --state s; }; echo top >a-b.log; echo top >a.log; r
    echo mine >>a.log; echo other >>a-b.log; cp a.log a.log.1; : >a.log; r`,
  prints: lines('top mine'),
});

test.example('a long line that is cut off by a truncation is finished from the copy', {
  run: `
    head -c 3000000 /dev/zero | tr '\\0' x >log; echo >>log
    ${RUN} | { head -c 1; cp log log.1; : >log; cat; } | wc -l`,
  prints: 'echo 1',
});

test.example('a rewritten log is read from its top', {
  run: resumed('echo other >log'),
  prints: 'echo other',
});

test.example('a copy and a truncation just before any read lose nothing, and repeat nothing', {
  run: `
    seq 2000 >first; seq 2001 3000 >rest; seq 3001 9000 >new
    for ((n = 1; ; n++)); do
      rm -f s log*; cp first log; ${RUN} >out; cat rest >>log
      FAULT=readSync:$n FAULT_COMMAND='cp log log.1; cat new >log' NODE_OPTIONS="-r $ROOT/test/support/faults.js" \\
        ${RUN} >>out
      [ -e log.1 ] || break
      ${RUN} >>out; seq 9000 | cmp -s - out || echo "at read $n"
    done; [ $n -gt 5 ]`,
});

test.example('nor is the copy missed, or read out of turn, if nothing had been read of the log', {
  run: `
    for ((n = 1; ; n++)); do
      rm -f s log*; : >log; ${RUN}; seq 3000 >log
      FAULT=readSync:$n FAULT_COMMAND='cp log log.1; seq 3001 9000 >log' \\
        NODE_OPTIONS="-r $ROOT/test/support/faults.js" ${RUN} >out
      [ -e log.1 ] || break
      ${RUN} >>out; seq 9000 | cmp -s - out || echo "at read $n"
    done; [ $n -gt 3 ]`,
});

test.example('a truncation during the search for an unread rotation does not make its copy repeat', {
  run: `
    seq 2000 >first; seq 2001 3000 >rest; seq 3001 9000 >new
    for ((n = 1; ; n++)); do
      rm -f s log* cut; cp first log; ${RUN} >out; cat rest >>log; cp log log.1
      sed -i 's/"rotated":/"isBehind":true,&/' s
      FAULT=readSync:$n FAULT_COMMAND='cat new >log; touch cut' NODE_OPTIONS="-r $ROOT/test/support/faults.js" \\
        ${RUN} >>out
      [ -e cut ] || break
      ${RUN} >>out; seq 9000 | cmp -s - out || echo "at read $n"
    done; [ $n -gt 5 ]`,
});

test.example('a log that is rewritten before every read is read all the same', {
  run: `
    echo 0 >log; cat >rewrite.js <<'END'
const fs = require('node:fs');
const { readSync } = fs;
let count = 1e6;
fs.readSync = (fd, buffer, ...rest) => {
  // Only lines are read in large blocks.
  if (buffer.length > 8192 && rest[0] === 0) fs.writeFileSync('log', 'x' + ++count + '\\n');
  return readSync(fd, buffer, ...rest);
};
END
    NODE_OPTIONS='-r ./rewrite.js' allor --wait x --timeout 60 log | cut -c1`,
  prints: 'echo x',
});

test.run();
