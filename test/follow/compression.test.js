const { suite } = require('../support/suite');
const { following, lines, RUN, resumed, SHIFT, unseen } = require('./scripts');

const test = suite('following: compression');

test.example('the rest of a compressed rotation is read from the gzip file', {
  run: resumed('echo a >>log; mv log log.1; gzip log.1; echo b >log'),
  prints: lines('a b'),
});

test.example('a compressed rotation that had been read adds nothing, and no warning', {
  run: resumed('mv log log.1; echo b >log; gzip log.1'),
  prints: 'echo b',
});

test.example('several compressed rotations are read in order', {
  run: resumed(`
    ${SHIFT}
    echo a >>log; for n in b c d; do shift_logs; mv log log.1; gzip log.1; echo $n >log; done`),
  prints: lines('a b c d'),
});

test.example('a file that has been rotated out of existence since the last run gets a warning', {
  run: resumed(`
    ${SHIFT}
    echo a >>log; for n in b c d; do shift_logs; mv log log.1; gzip log.1; echo $n >log; done; rm log.3.gz`),
  prints: lines('b c d'),
  status: 0,
  says: /^allor: log: the file that was being read is gone, so lines before .*log.2.gz may be missing\n$/,
});

test.example('a log that was empty at the last run is not missed once it is compressed', {
  run: `: >log; ${RUN}; echo a >>log; mv log log.1; gzip log.1; echo b >log; ${RUN}`,
  prints: lines('a b'),
});

test.example('a copy that is compressed is read, whatever its time', {
  run: resumed(`
    ${SHIFT}
    echo a >>log; for n in b c; do shift_logs; gzip <log >log.1.gz; echo $n >log; done; ${RUN}
    shift_logs; gzip <log >log.1.gz; echo d >log`),
  prints: lines('a b c d'),
});

test.example('a file that is compressed a rotation later gives only its late lines', {
  run: resumed(`
    ${SHIFT}
    mv log log.1; echo a >log; ${RUN}; echo late >>log.1
    gzip log.1; shift_logs; mv log log.1; echo b >log`),
  prints: lines('a late b'),
});

test.example('a large file that was read is not inflated once it is compressed', {
  run: `
    seq 300000 >log; ${RUN} >/dev/null; mv log log.1; echo a >log; ${RUN}
    gzip log.1; TMPDIR=absent ${RUN}`,
  prints: 'echo a',
});

test.example('no room to inflate is an error that skips nothing', {
  run: resumed(
    `echo a >>log; mv log log.1; gzip log.1; echo b >log; TMPDIR=absent ${RUN} 2>&1 | grep -o 'set TMPDIR'`,
  ),
  prints: 'echo set TMPDIR; echo a; echo b',
});

test.example('a gzip file that is being made is passed over while the plain one is there', {
  run: `
    seq 9000 >log; ${RUN}; seq 9001 9999 >>log; mv log log.1; echo 10000 >log
    gzip <log.1 | head -c 5000 >log.1.gz; ${RUN}; gzip <log.1 >log.1.gz; ${RUN}
    rm log.1; ${RUN}; mv log.1.gz log.2.gz; mv log log.1; echo 10001 >log; ${RUN}`,
  prints: 'seq 10001',
});

test.example('a gzip file that is not whole gets a warning, and is read once it is', {
  run: `
    seq 9000 >log; ${RUN} >/dev/null; echo a >>log; gzip <log >whole; echo b >log
    head -c 5000 whole >log.1.gz; ${RUN}; cat whole >log.1.gz; ${RUN}; ${RUN}`,
  status: 0,
  prints: lines('b a'),
  says: /log.1.gz is damaged or still being written/,
});

for (const program of ['zstd', 'xz', 'bzip2']) {
  test.example(`the rest of a rotation is read from what ${program} has made of it`, {
    needs: [program],
    run: resumed(`echo a >>log; mv log log.1; ${program} -q log.1; rm -f log.1; echo b >log`),
    prints: lines('a b'),
  });
}

test.example('a decompressor that is missing is an error that names it, and skips nothing', {
  needs: ['xz'],
  run: resumed(`
    echo a >>log; mv log log.1; xz log.1; echo b >log; mkdir bin; ln -s $(command -v node) bin/node
    PATH=$PWD/bin node $ROOT/bin/allor.js -i log --state s 2>&1 | grep -c 'log.1.xz: .*xz'`),
  prints: lines('1 a b'),
});

test.example('an unknown compressor gets one warning', {
  run: resumed('echo a >>log; rm log; echo packed >log.1.lz4; echo b >log'),
  status: 0,
  prints: 'echo b',
  says: /^allor: log: lines that went into .*log.1.lz4 are not read[^\n]*\n$/,
});

test.example('an unknown compressor gets no warning for a file that was finished', {
  run: resumed(`
    mv log log.1; echo a >log; ${RUN}; echo packed >log.2.lz4; touch -r log.1 log.2.lz4
    mv log log.1; echo b >log`),
  prints: lines('a b'),
});

test.example('a rotated file that may not be opened gets a warning', {
  run: `
    mkdir -m 777 d; cd d; echo a >log; user ${RUN}; echo b >>log; cp log log.1; chmod 0 log.1
    echo c >log; user ${RUN}`,
  status: 0,
  prints: lines('a c'),
  says: /lines that went into .*log.1 are not read/,
});

test.example('a follower reads compressed rotations that it did not see, and its own file once', {
  run: unseen(`
    ${SHIFT}
    echo a >>log; for n in b c END; do shift_logs; mv log log.1; gzip log.1; echo $n >log; done`),
  prints: lines('a b c'),
});

test.example('a follower reads a gzip file once it is whole', {
  run: `
    echo first >log; allor -i log --follow --until END >out 2>err & await grep -q first out
    kill -STOP $!; echo a >>log; gzip <log >whole; head -c 20 whole >log.1.gz; echo b >log; kill -CONT $!
    await grep -q b out; cat whole >log.1.gz; await grep -q a out; echo END >>log; wait $! && cat out
    wc -l <err`,
  prints: lines('first b a 1'),
});

/** The follower wakes to the steps and to END, and `busy` is done over and over until it has ended. */
const amidst = (steps, busy, command = 'allor') => `
  echo first >log; ${command} -i log --follow --until ^END --timeout 60 >out & p=$!
  await grep -q first out; follower=$(pgrep -P $p || echo $p); kill -STOP $follower
  ${steps}; echo END >log
  while [ ! -e done ]; do ${busy}; done &
  kill -CONT $follower; wait $p; echo $?; touch done; wait; tail -n +2 out | cksum`;
const LONG_REST = 'seq 3000000 >>log; gzip -1 <log >log.1.gz; rm log';

test.example('a busy log does not keep a follower from the rest of its compressed rotation', {
  needs: ['pgrep'],
  run: amidst(LONG_REST, 'echo more >>log'),
  prints: 'echo 0; seq 3000000 | cksum',
});

test.example('the compressed copy of a file that is open is inflated once', {
  needs: ['pgrep', 'strace'],
  run: `mkdir tmp; export TMPDIR=$PWD/tmp
    ${amidst(LONG_REST, 'echo more >>log', 'strace -o calls -e trace=openat allor')}
    grep -c 'tmp/.allor.*O_CREAT' calls`,
  prints: 'echo 0; seq 3000000 | cksum; echo 1',
});

test.example('names that come and go beside a damaged rotation do not keep a follower from its log', {
  needs: ['pgrep'],
  run: amidst('seq 3000000 | gzip -1 | head -c -9 >log.1.gz; mv log log.2', ': >log.tmp; rm log.tmp'),
  prints: 'echo 0; cksum </dev/null',
  status: 0,
  says: /log.1.gz is damaged/,
});

test.example('a line that is written after gzip has read the file does not make the rest repeat', {
  run: following(`
    exec 3>>log; seq 5000 >&3; await grep -q 5000 out
    kill -STOP $p; gzip <log >log.1.gz; rm log; echo late >&3; exec 3>&-; echo 1 >log; kill -CONT $p
    for n in 2 3 4 5 6 7; do
      await "tail -n 1 out | grep -qx $((n - 1))"; mv log.1.gz log.9.gz 2>/dev/null; mv log log.$n; echo $n >log
    done
    await "tail -n 1 out | grep -qx 7"; echo END >>log`),
  prints: 'seq 5000; echo late; seq 7',
});

test.example('nor does that line make the next run repeat the file', {
  run: `
    exec 3>>log; seq 5000 >&3; allor -i log --follow --state s --until END >out 3>&- & await grep -q 5000 out
    kill -STOP $!; gzip <log >log.1.gz; rm log; echo late >&3; printf 'a\\nEND\\n' >log; kill -CONT $!; wait $!
    mv log.1.gz log.2.gz; mv log log.1; echo b >log; ${RUN} >>out; cksum <out`,
  prints: '{ seq 5000; echo late; echo a; echo b; } | cksum',
});

test.run();
