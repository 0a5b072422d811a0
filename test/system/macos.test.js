const { suite } = require('../support/suite');
const { METHOD } = require('../support/writing');

const test = suite('as on macOS');

const MACOS = 'NODE_OPTIONS="-r $ROOT/test/system/as-macos.js"';

/** Puts a script in lsof's place. `$OWN` prints the entry of allor's own descriptor of nums. */
const withLsof = (script) => `mkdir bin; PATH=$PWD/bin:$PATH
  cat >bin/lsof <<'END'
#!/bin/bash
OWN="printf p$PPID\\nf$(find /proc/$PPID/fd -lname '*/nums' -printf %f)\\nar\\n"
${script}
END
  chmod +x bin/lsof`;

test.example('a file that others only read is renamed, with nothing on stderr', {
  needs: ['lsof'],
  run: `exec 3<nums; ${MACOS} allor -o+ 19 nums 3<&- ${METHOD}; cat nums`,
  prints: 'echo rename; seq 19 20',
});

test.example('lsof finds a writer, whose log is then neither replaced nor shortened', {
  needs: ['lsof'],
  run: `exec 3>>nums
    for cut in 19 '--until 19'; do ${MACOS} allor -o+ $cut nums 3>&- 2>&1 | sed "s/$$/N/"; done; cat nums`,
  prints: `for _ in 1 2; do echo 'allor: nums: process N has it open for writing; use --write=overwrite'; done; seq 20`,
});

test.example('--write=overwrite cuts the log of a writer that appends', {
  needs: ['lsof'],
  run: `exec 3>>nums; ${MACOS} allor -o+ --write=overwrite 19 nums 3>&-; echo 21 >&3; cat nums`,
  prints: 'seq 19 21',
});

test.example('--write=overwrite refuses the log of a writer that does not append', {
  needs: ['lsof'],
  run: `exec 3<>nums; ${MACOS} allor -o+ --write=overwrite 19 nums 3>&-`,
  says: /writes to it without appending/,
});

test.example("lsof is found although cron's PATH lacks its folder", {
  needs: ['lsof'],
  run: `exec 3>>nums; node=$(command -v node); ${MACOS} PATH=/none $node $ROOT/bin/allor.js -o+ 19 nums 3>&-`,
  says: /has it open for writing/,
});

test.example('an lsof that does not show how a writer opened the file gets a warning', {
  run: `${withLsof(`$OWN; printf 'p1\\nf4\\naw\\n'`)}; ${MACOS} allor -o+ --write=overwrite 19 nums`,
  status: 0,
  says: /could not check that whatever writes to it appends/,
});

test.example("an lsof that does not even list allor's own descriptor gets a warning", {
  run: `${withLsof('exit 1')}; ${MACOS} allor -o+ 19 nums; cat nums`,
  status: 0,
  says: /could not check whether a process is writing to it/,
  prints: 'seq 19 20',
});

test.example('on a terminal, a rename says that ACLs could not be checked', {
  needs: ['script'],
  run: `${withLsof('$OWN')}; ${MACOS} script -qec 'allor -o+ 19 nums' /dev/null | grep -c 'ACLs.*--write=overwrite'`,
  prints: 'echo 1',
});

test.example('a file on stdin is followed from where the last command left it', {
  run: `{ read -r _; ${MACOS} allor --follow --through 21 --timeout 100; } <nums >out &
    await grep -qx 20 out; echo 21 >>nums; wait $!; cat out`,
  prints: 'seq 2 21',
});

test.run();
