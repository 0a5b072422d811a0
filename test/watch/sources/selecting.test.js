const { suite } = require('../../support/suite');
const { WATCHING } = require('./scripts');

const test = suite('choosing files and records');

test.example('--skip matches a name, or a path from the working folder or from the watched one', {
  run: `mkdir -p d/{old,new,tmp}; for f in a.log a.debug.log new/b.debug.log new/b old/c tmp/e; do echo 1 >d/$f; done
    allor-watch --once d --skip '*.debug.log' --skip old/ --skip 'd/tmp/*'
    allor-watch --once 'd/**' --skip '*.log' --skip "$PWD/d/{old,new}/*"`,
  prints: "printf '%s:1\\n' d/a.log d/new/b d/tmp/e",
});

test.example('--skip leaves out the rotations of a skipped file, and never a file that is named', {
  run: `mkdir d; for f in a.log x.debug.log x.debug.log.1 y.debug.log.1 z.debug.log; do echo $f >d/$f; done
    allor-watch --once d d/z.debug.log --skip '*.debug.log' | cut -d: -f2 | sort`,
  prints: 'echo a.log; echo z.debug.log',
});

test.example('--skip holds for a file that comes later', {
  run: `${WATCHING}; mkdir d; touch d/a; start d/a d --skip '*.tmp'
    echo 1 >d/b.tmp; echo 2 >d/c; await grep -q :2 o; stop`,
  prints: 'echo d/c:2',
});

test.example("--new reads a source's first run from the end, and later files whole", {
  run: `mkdir d; echo old >d/a; printf 'old\\nhalf' >b; echo old >c
    run() { allor-watch --once --new --state s "$@" | sort; echo -; }
    run d b; echo 1 >>d/a; echo 2 >d/e; echo ' line' >>b; run d b c; echo 3 >>c; run d b c`,
  prints: "printf '%s\\n' - 'b:half line' d/a:1 d/e:2 - c:3 -",
});

test.example('@source is where a record came from, whatever the line says', {
  run: `echo '{"@source":"b","source":"x"}' >a; echo '{"@source":"a"}' >b
    for test in @source=a '@source!~^a' source=x; do allor-watch --once a b --where $test | cut -c1; done
    allor-watch --once a b --format csv --columns @source | tr -d '\\r' | tail -2`,
  prints: "printf '%s\\n' a b a a b",
});

test.example('behind the filters, a trace inherits its level however the test spells that field', {
  run: `seq -f '2026-03-02 10:00:00 INFO n=%.0f' 100 >f; printf '%s\\n' '2026-03-02 10:00:01 ERROR' '  at x' >>f
    cat >c.yaml <<'END'
sources: { a: { files: f } }
filters: { only: at x }
destinations: { o: { kind: stdout } }
rules: { r: { where: '"level"=error', to: o } }
END
    allor-watch --once --config c.yaml`,
  prints: "echo '  at x'",
});

test.run();
