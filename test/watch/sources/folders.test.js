const { suite } = require('../../support/suite');
const { WATCHING } = require('./scripts');

const test = suite('watching folders and globs');

test.example('a folder gives the files in and below it, and later ones whole, but no rotation twice', {
  run: `${WATCHING}; mkdir d; echo old >d/a.log; start d/a.log d
    echo 1 >>d/a.log; mv d/a.log d/a.log.1; echo 2 >d/a.log; await grep -q :2$ o; gzip d/a.log.1
    mkdir d/e; echo 3 >d/e/b; await grep -q :3 o; stop; cat e`,
  prints: "printf '%s\\n' d/a.log:1 d/a.log:2 d/e/b:3",
});

test.example('a glob takes what matches, and a name that is there is no glob', {
  run: `mkdir -p d/e; for f in d/a.log d/e/b.log d/c.txt '[x]'; do echo 1 >"$f"; done
    allor-watch --once 'd/**/*.log' '[x]'`,
  prints: "printf '%s:1\\n' '[x]' d/a.log d/e/b.log",
});

test.example('compressed and binary files are passed over, as are its own outputs and their rotations', {
  run: `mkdir d; cd d; echo 1 >a; echo 2 | gzip >b.gz; echo 3 | gzip >c; printf '4\\0\\1\\n' >wtmp
    echo 5 >out.1; echo 6 | iconv -t UTF-16 >wide; echo 7 >out; ln out alias
    for run in 1 2; do allor-watch --once . --state s --to file:out >>o; done; cat o`,
  prints: 'echo ./a:1; echo ./wide:6',
});

test.example('a file that turns out to be binary is passed over, and one that is deleted is let go', {
  run: `${WATCHING}; mkdir d; touch d/a d/db d/gone; start d/a d; printf 'x\\0\\1\\n' >d/db
    printf last >d/gone; rm d/gone; await "! ls -l /proc/$watcher/fd | grep -q gone"; stop`,
  prints: 'echo d/gone:last',
});

test.example('a log that is only named like an output, with another extension, is read', {
  run: `mkdir d; echo 1 >d/app-1.log; echo 2 >d/app.1.jsonl
    allor-watch --once d --state d/app.state --to file:d/app.jsonl`,
  prints: 'echo d/app-1.log:1',
});

test.example('the dated files of an output are not read', {
  run: `mkdir d; echo 1 >d/a
    echo '{ sources: { a: { files: d } }, rules: { r: { to: f } },
      destinations: { f: { kind: file, path: d/out.log, rollBytes: 100000 } } }' >c.yaml
    for run in 1 2; do allor-watch --once --config c.yaml; done; cat d/out.log-*`,
  prints: 'echo d/a:1; echo d/a:1',
});

test.example('a glob that finds nothing is reported, and an empty folder is not', {
  run: "mkdir d e; echo 1 >d/a; allor-watch --once 'd/*' 'lgos/*.log' e 2>&1",
  prints: "echo 'allor-watch: lgos/*.log: no log matches it'; echo d/a:1",
});

test.example('the files of a lone folder that comes later are named', {
  run: `allor-watch d >o 2>e & await test -s e; mkdir d; echo 1 >d/b; await test -s o; kill $!; wait $!; cat o`,
  prints: 'echo d/b:1',
});

test.example('a folder that comes later is watched', {
  run: `${WATCHING}; touch a; start a a d; mkdir d; echo 1 >d/b; await grep -q d/b o; stop; wc -l <e`,
  prints: 'echo d/b:1; echo 1',
});

test.example('with --state, a file that came between two runs is read whole', {
  run: `${WATCHING}; mkdir d; echo old >d/a; start d/a d --state s; stop
    echo 1 >>d/a; mv d/a d/a.1; echo 2 >d/b; : >o
    start d/c d --state s; await grep -q a:1 o; await grep -q :2$ o
    stop >out; sort out`,
  prints: 'echo d/a:1; echo d/b:2',
});

test.example('a file that a command writes as it ends is still read', {
  run: "mkdir d; allor-watch d -- sh -c 'echo 1 >d/a; exit 3'",
  status: 3,
  prints: 'echo d/a:1',
});

test.example("a config's paths are relative to it, and a crowded folder is passed over", {
  run: `mkdir -p 'c[1]'/d/{few,many}; cd 'c[1]'; for f in few/a many/{a,b,c}; do echo 1 >d/$f; done
    printf '%s\\n' 'sources: { a: { files: "d/**", maxFolderFiles: 2 } }' 'rules: { r: { to: o } }' \\
      'destinations: { o: { kind: stdout } }' >c.yaml; cd ..; allor-watch --once --config 'c[1]/c.yaml'`,
  status: 0,
  says: /many: it has more than 2 files/,
  prints: "echo 'c[1]/d/few/a:1'",
});

for (const rotate of ['cp d/log d/log.1; : >d/log', 'mv d/log d/log.1']) {
  test.example(`a log that was binary is read again after ${rotate}`, {
    run: `${WATCHING}; mkdir d; touch d/a; printf '1\\n\\0\\0002\\n' >d/log; start d/a d
      printf '3\\0\\n' >>d/log; ${rotate}; seq 4 5 >>d/log; await grep -q :5 o; stop`,
    prints: 'echo d/log:4; echo d/log:5',
  });
}

test.example('without room to inflate, lines wait and none is skipped', {
  run: `${WATCHING}; export TMPDIR=$PWD/tmp; touch log; start log log
    kill -STOP $watcher; seq 2 >>log; gzip <log >log.1.gz; rm log; echo 3 >log; kill -CONT $watcher
    await grep -q TMPDIR e; mkdir tmp; await grep -q ^3 o; stop`,
  prints: 'seq 3',
});

test.example('a binary file that is rotated, and starts empty, is still passed over', {
  run: `${WATCHING}; mkdir d; touch d/a; printf 'one\\n\\0\\0\\0 two\\n' >d/db; start d/a d
    mv d/db d/db.1; : >d/db; await holds $watcher db; sleep 2.5
    printf 'three\\n\\0\\0\\0 four\\n' >>d/db; echo last >>d/a; await grep -q last o; stop`,
  prints: 'echo d/a:last',
});

test.run();
