const { suite } = require('../support/suite');
const { lines } = require('./scripts');

const test = suite('following: --glob');

const ONCE = 'allor --state s --glob';

/** Follows a glob into `out` until END, runs the steps once d/first.log is out, and prints the rest. */
const globbing = (glob, steps, options = '') => `
  mkdir -p d; echo first >d/first.log
  allor --follow --until ^END --glob '${glob}' --timeout 60 ${options} >out & p=$!
  await grep -q first out
  ${steps}
  echo END >>d/first.log; wait $p && tail -n +2 out`;

test.example('the files that match are inputs besides those named, once each, and stdin is not', {
  run: `
    rm *.log; echo a >a.log; echo b >b.log; echo c >c.txt; echo h >.h.log; ln -s a.log 0.log; mkdir e.log
    echo in | allor --all --state s --glob '*.log' --glob 'b.*' c.txt ./b.log`,
  prints: lines('c.txt:c ./b.log:b a.log:a'),
});

test.example('a name is spelt as its glob is', {
  run: `
    mkdir -p 'd (1)/e' f; echo a >'d (1)/e/a'; echo b >f/b; echo c >f/c; echo g >f/g
    ${ONCE} './d (1)/*/[!b]' --glob 'f/../{f/b,x}' --glob f/c --glob "$PWD/f/g*" | sed "s,$PWD,PWD,"`,
  prints: lines(`'./d (1)/e/a:a' PWD/f/g:g f/../f/b:b f/c:c`),
});

test.example('** crosses folders and follows no link, while a single part does', {
  run: `
    mkdir -p d/e/f x; echo a >d/a.log; echo b >d/e/f/b.log; echo c >x/c.log; ln -s .. d/e/up; ln -s ../x d/x
    ln -s loop.log d/loop.log; ${ONCE} 'd/**/*.log'; ${ONCE} 'd/*/*.log'`,
  prints: lines('d/a.log:a d/e/f/b.log:b d/x/c.log:c'),
});

test.example('a file that appears later, in a new folder, is read from its top even with --new', {
  run: `
    mkdir d; echo 'ready before' >d/1.log
    allor --wait ready --new --glob 'd/**/*.log' --timeout 60 & p=$!
    await holds $p 1.log; mkdir -p d/e/f; echo ready >d/e/f/2.log; wait $p`,
  prints: 'echo d/e/f/2.log:ready',
});

test.example('a glob with no match yet is waited for, though its folder is missing', {
  run: `
    allor --wait up --glob 'd/e/*' --idle 1ms --timeout 60 2>err & p=$!
    await grep -qF "'d/e/*: no new line'" err; mkdir -p d/e; echo up >d/e/log; wait $p`,
  prints: 'echo d/e/log:up',
});

test.example('a timeout without any file names the glob', {
  run: `allor --wait up --glob 'd/*' --idle-timeout 50ms`,
  status: 124,
  says: /d\/\*: timed out/,
});

test.example('without any file, only what had to match fails', {
  run: `
    ${ONCE} 'd/*'; echo $?; ${ONCE} 'd/*' --only a; echo $?
    allor --wait a --glob 'd/*' --pid 2147483647; echo $?`,
  prints: lines('0 1 1'),
});

test.example('a file that the process of --pid makes at its very end is read', {
  run: `mkdir d; (sleep 0.5; printf last >d/log) & allor --follow --glob 'd/*' --pid $!`,
  prints: 'echo d/log:last',
});

test.example('--glob needs following or --state', {
  run: `allor --all --glob '*'`,
  says: /--glob: nothing is being followed/,
});

test.example("the run's own output and state are not read", {
  run: `
    mkdir d; echo a >d/a
    for _ in 1 2; do allor --state d/s --glob 'd/*' --append -o d/out; done
    echo b >>d/a; allor --follow --state d/s --glob 'd/*' --pid 2147483647 >>d/out; cat d/out`,
  prints: lines('d/a:a d/a:b'),
});

test.example("the run's own output is not read once it has been rotated, under any name", {
  run: `
    mkdir d; echo a >d/a; allor --follow --until END --glob 'd/*' --append -o d/out --timeout 60 & p=$!
    await test -s d/out; mv d/out d/out.1; echo b >d/b; await grep -q :b d/out.1
    mv d/out.1 d/other; echo c >d/c; await grep -q :c d/other; echo END >>d/a; wait $p && cat d/other`,
  prints: lines('d/a:a d/b:b d/c:c'),
});

for (const [what, make] of [
  ['folder', 'mkdir -m 0 d/x'],
  ['file', 'echo x >d/x; chmod 0 d/x'],
]) {
  test.example(`a ${what} that may not be read is named once, and the others are read`, {
    run: `mkdir d; echo a >d/y; ${make}; user allor --follow --glob 'd/**' --pid 2147483647`,
    status: 0,
    says: /d\/x\/?: permission denied; it is passed over/,
    prints: 'echo d/y:a',
  });
}

test.example('a folder that gets out of reach does not end the run, and its log goes on afterwards', {
  run: `
    mkdir -p d/e; echo a >d/e/log; user allor --follow --until END --glob 'd/**' --timeout 60 >out 2>err & p=$!
    await grep -q :a out; chmod 0 d/e; await grep -q denied err
    chmod 755 d/e; printf 'b\\nEND\\n' >>d/e/log; wait $p && cat out`,
  prints: lines('d/e/log:a d/e/log:b'),
});

test.example('a compressed file is no log of its own, and a FIFO is not opened', {
  run: `mkdir d; echo a | gzip >d/a.gz; mkfifo d/fifo; echo b >d/b; ${ONCE} 'd/*'`,
  status: 0,
  says: /d\/a.gz: it is compressed/,
  prints: 'echo d/b:b',
});

test.example('a deleted file is read to its end and closed, and its name can come back', {
  run: globbing(
    'd/*',
    `echo a >d/a; await grep -q :a out; printf open >>d/a; rm d/a; await grep -q open out
    await "! ls -l /proc/$p/fd | grep -q deleted"; echo again >d/a; await grep -q again out`,
  ),
  prints: lines('d/a:a d/a:open d/a:again'),
});

test.example('a change to the folder itself does not change how later files are named', {
  run: globbing(
    'd/**',
    'touch d; echo a >>d/first.log; await grep -q :a out; echo b >d/b; await grep -q :b out',
  ),
  prints: lines('d/first.log:a d/b:b'),
});

const COME_AND_GO = `echo b >d/late; await grep -q late s; rm d/late; await '! grep -q late s'`;

test.example('a deleted file leaves the state, between runs and while following', {
  run: `
    mkdir d; echo a >d/early; ${ONCE} 'd/*' >/dev/null; rm d/early; ${ONCE} 'd/*'; grep -c early s
    ${globbing('d/*', COME_AND_GO, '--state s')}`,
  prints: lines('0 d/late:b'),
});

test.example('a file that is renamed for good is still read, and no line twice', {
  run: globbing(
    'd/*',
    `echo a >d/a; await grep -q :a out; mv d/a d/b; await '! holds $p b'
    echo b >>d/b; await grep -q :b out`,
  ),
  prints: lines('d/a:a d/b:b'),
});

test.example('the library follows a glob, and cut gives a result for each file', {
  run: `
    mkdir d; echo a >d/a; echo b >d/b
    node -e "
      const { cut, follow } = require(process.env.ROOT);
      (async () => {
        for await (const line of follow({ glob: 'd/*', wait: 'b' })) console.log(line);
        for (const { file } of await cut({ glob: ['d/*'], state: 's' })) console.log(file);
      })()"`,
  prints: lines('d/b:b d/a d/b'),
});

test.run();
