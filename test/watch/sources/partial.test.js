const { suite } = require('../../support/suite');
const { WATCHING } = require('./scripts');

const test = suite('watching with --partial');
const TWICE = '--alert name=twice,pattern=FATAL.dy,threshold=2';

test.example('an unfinished line counts once, and whoever got its beginning gets only the rest', {
  run: `${WATCHING}; touch f; start f --partial f ${TWICE}
    printf 'FATAL dy' >>f; await grep -q dy o; printf ing >>f; await grep -q ^ing o
    printf ' now\\nFATAL' >>f; await grep -qx FATAL o; printf '\\r\\nlast\\n' >>f; await grep -q last o; stop; cat e`,
  prints: "printf '%s\\n' 'FATAL dy' ing ' now' FATAL last",
});

test.example('a rule that did not match the beginning judges the whole line', {
  run: `printf 'FATAL dy' >f; allor-watch -q --from-start --partial f --alert pattern=FATAL --alert pattern=dying 2>e &
    await grep -q FATAL e; echo ing >>f; await grep -q dying e; kill $!; wait $!; cut -d: -f2 e`,
  prints: "echo ' FIRING FATAL'; echo ' FIRING dying'",
});

test.example('it holds for a pipe and a command, and their end repeats nothing', {
  run: `mkfifo p; allor-watch --partial <p >o & exec 3>p; printf 'a\\nb' >&3; await grep -q b o; exec 3>&-; wait $!
    allor-watch --partial -- sh -c 'printf c; until grep -q c o; do sleep 0.02; done' >>o; cat o`,
  prints: "printf '%s\\n' a b c",
});

test.example('an unfinished line of a trace goes where its record went, with its level', {
  run: `${WATCHING}; touch f; start f --partial --records f --where 'level>=error' --alert pattern=boom,threshold=2
    printf '2026-03-02 10:00:00 ERROR boom\\n  at boom' >>f; await 'grep -q "at boom" o'
    printf '\\n  at b\\n' >>f; await 'grep -qx "  at b" o'; stop; cat e`,
  prints: "printf '%s\\n' '2026-03-02 10:00:00 ERROR boom' '  at boom' '  at b'",
});

test.example('a character that is half written waits for its other half', {
  run: `printf 'caf\\xc3' >f; allor-watch --from-start --partial f >o & await test -s o
    printf '\\xa9\\n' >>f; await '[ $(wc -l <o) = 2 ]'; kill $!; wait $!; cat o`,
  prints: 'echo caf; echo é',
});

test.example('--state remembers what went out, and knows a new line in the same place', {
  run: `run() { allor-watch --once --partial --state s f; echo -; }
    printf 'a\\nbc' >f; run; run; printf 'd\\nef' >>f; run; printf 'a\\nbcd\\nxyz\\n' >f; run`,
  prints: "printf '%s\\n' a bc - - d ef - xyz -",
});

test.run();
