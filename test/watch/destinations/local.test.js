const { suite } = require('../../support/suite');

const test = suite('files and commands as destinations');

test.example('a file is appended to, and opened again after rotation, with a header for each', {
  run: `(echo a=1; await grep -q 1 out; mv out old; echo a=2) |
      allor-watch -q --format csv --columns a --to file:out
    echo a=3 | allor-watch -q --format csv --columns a --to file:out; cat old out | tr -d '\\r' | xargs`,
  prints: 'echo a 1 a 2 3',
});

test.example('a file that cannot be written holds the reading back until it can', {
  run: `mkdir d; (echo 1; await test -s d/out; mv d gone; echo 2; await grep -q again e; mkdir d; echo 3) |
    allor-watch -q --to file:d/out 2>e; cat gone/out d/out`,
  prints: 'seq 3',
});

test.example('a slow FIFO loses nothing', {
  run: 'mkfifo p; (sleep 0.5; cksum) <p & seq 100000 | allor-watch -q --to file:p 2>/dev/null; wait',
  prints: 'seq 100000 | cksum',
});

test.example('notices go to a file as JSON', {
  run: `echo OOM | allor-watch -q --alert pattern=OOM --format json --to file:out 2>/dev/null
    jq -c '[keys_unsorted[], .state]' out`,
  prints: `echo '["name","state","count","key","time","records","firing"]'`,
});

test.example('a file that rolls keeps each CSV record whole, under a header, and leaves notices out', {
  run: `printf '%s\\n' 'sources: { a: { files: f, recordStart: ^a } }' \\
      'destinations: { o: { kind: file, path: d/o, format: csv, columns: text, rollBytes: 8 } }' \\
      'rules: { r: { to: o }, n: { threshold: 1, to: o } }' >c.yaml
    printf 'a%s\\nb\\nc\\n' 1 2 >f; allor-watch --config c.yaml --once 2>/dev/null
    for file in d/*; do cat $file; echo; done`,
  prints: `printf 'text\\r\\n"a%s\\nb\\nc"\\r\\n\\n' 1 2`,
});

test.example('with format: text, a command gets what a chat would', {
  run: `printf '%s\\n' 'sources: { a: { files: nums } }' 'rules: { n: { only: 20, threshold: 1, to: e } }' \\
      'destinations: { e: { kind: exec, command: cat, format: text } }' >c.yaml
    allor-watch --config c.yaml --once 2>/dev/null`,
  prints: `echo "FIRING n: 1 record within 1m (on $(uname -n), from nums)"; echo '  20'`,
});

test.example('a file that cannot be opened is an error at the start', {
  run: 'echo x | allor-watch --to file:no/out',
  says: /no\/out: no such file/,
});

for (const [how, run] of [
  ['by its name', 'allor-watch --once nums --to file:./nums'],
  ['through a link', 'ln -s nums link; allor-watch --once nums --to file:link'],
  ['under another name', 'ln nums other; allor-watch --once nums --state other'],
  ['as stdout', 'allor-watch --once nums >>nums'],
]) {
  test.example(`a watched log is never written ${how}`, { run, says: /nums is watched/ });
}

test.example('a log that becomes an output is no longer read', {
  run: `allor-watch -q f --to file:out 2>e & await grep -q waiting e; echo 1 >out; ln out f
    await grep -q writes e; kill $!; wait $!; cat out`,
  prints: 'echo 1',
});

test.example("log text reaches a command's stdin, and never its shell", {
  run: `echo '$(touch pwned); "x"' | allor-watch -q --to 'exec:jq -r ".records[].text"'; test ! -e pwned`,
  prints: `echo '$(touch pwned); "x"'`,
});

test.example('commands run one at a time', {
  run: `seq 30000 >f; allor-watch -q --once f --to 'exec:mkdir busy && cat >>sent && rmdir busy'
    jq -r '.records[].text' sent | cksum`,
  prints: 'seq 30000 | cksum',
});

test.example("a command's failure is told in its words", {
  run: `echo x | allor-watch -q --to 'exec:echo no mailer >&2; exit 3'`,
  says: /exec: dropped 1: exit status 3: no mailer/,
});

test.example('a command is ended after 30 s, and its message is tried again', {
  run: `(echo x; await test -s got) | node -r $ROOT/test/support/minute.js $ROOT/bin/allor-watch.js -q 2>e \\
      --to 'exec:[ -e pid ] && exec jq -r ".records[].text" >got; read body; echo $$ >pid; exec sleep 100' &
    await test -s pid; kill -USR2 $!; wait $! && ! kill -0 $(cat pid) 2>/dev/null && cat got && head -1 e`,
  prints: "echo x; echo 'allor-watch: exec: no answer within 30 s; trying again'",
});

test.example('after a signal, a command that hangs is ended and counted', {
  run: `echo x | allor-watch -q --to 'exec:echo $$ >pid; exec sleep 100' & await test -s pid; kill $!; wait $!
    status=$?; await '! grep -qs "^State:.[RS]" /proc/$(cat pid)/status'; exit $status`,
  says: /exec: 1 undelivered/,
});

test.run();
