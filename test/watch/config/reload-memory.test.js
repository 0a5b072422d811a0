const { suite } = require('../../support/suite');

const test = suite('memory across reloads');

/** At each SIGUSR2 it collects the garbage, and then adds a line to `heap` with the KiB that are still in use. */
const METER = `process.on('SIGUSR2', () => {
  gc();
  require('fs').appendFileSync('heap', Math.round(process.memoryUsage().heapUsed / 1024) + '\\n');
});`;

test.example('a reload that reads the files anew lets go of what read them before', {
  run: `mkdir d; for n in $(seq 100); do echo a >d/$n.log; done; cat >meter.cjs <<'E'\n${METER}\nE
    configure() { echo "{ sources: { s: { files: '$1' } }, destinations: { o: { kind: stdout } }, rules: { r: { to: o } } }" >c.yaml; }
    configure d; node --expose-gc -r ./meter.cjs $ROOT/bin/allor-watch.js --config c.yaml --from-start >out 2>err & p=$!
    await test -s out
    for n in $(seq 30); do
      if ((n % 2)); then configure 'd/*.log'; else configure d; fi
      kill -HUP $p; await '[ $(grep -c reloaded err) -ge '$n' ]'; echo round $n. >>d/1.log; await grep -qF "'round $n.'" out
      if ((n == 10 || n == 30)); then kill -USR2 $p; await '[ $(wc -l <heap) = '$((n / 20 + 1))' ]'; fi
    done
    kill $p; wait $p; { read first; read last; } <heap
    ((last - first < 4000)) || echo "the heap grew from $first to $last KiB"`,
});

test.run();
