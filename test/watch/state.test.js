const assert = require('node:assert/strict');
const fs = require('node:fs');
const { leasing } = require('../support/leasing');
const { accepted, against, numbers, textsOf } = require('../support/receiver');
const { suite } = require('../support/suite');

const test = suite('watch state');
const CRON = 'cron() { allor-watch -q --once --state s f "$@" 2>&1 | cut -d" " -f2 | xargs; }';

test.example('a window, and what is firing, last from one run to the next', {
  run: `${CRON}
    for second in 1 2 3 4; do
      echo "2026-03-02 10:00:0$second OOM" >>f; cron --alert pattern=OOM,threshold=3,window=1h
    done
    echo '2026-03-03 10:00:00 fine' >>f; cron --alert pattern=OOM,threshold=3,window=1h,repeat=2d`,
  prints: "printf '%s\\n' '' '' FIRING '' RESOLVED",
});

test.example('a file that has been rotated out of existence since the last run gets a warning', {
  run: `echo a >f; allor-watch --once --state s f; echo b >>f
    mv f f.2; echo c >f.1; echo d >f; rm f.2; allor-watch --once --state s f`,
  prints: "printf '%s\\n' a c d",
  status: 0,
  says: /f: the file that was being read is gone, so lines before .*f.1 may be missing/,
});

test.example('from cron, an alert resolves though the log stays silent', {
  run: `${CRON}; echo OOM >f; cron --alert pattern=OOM,window=100ms
    await 'cron --alert pattern=OOM,window=100ms | grep RESOLVED'`,
  prints: 'echo FIRING; echo RESOLVED',
});

test.example('from cron, an absence is judged by the wall clock, and told once', {
  run: `${CRON}; echo '2026-03-02 10:00:00 beat' >f
    for run in 1 2; do cron --alert pattern=beat,absent=1h,repeat=99999d; done`,
  prints: 'echo FIRING; echo',
});

test.example('a state of version 1 opens whole', {
  run: `${CRON}; cp $ROOT/test/watch/state-v1.json s; echo '2026-03-02 10:00:02 OOM' >f
    TZ=UTC cron --alert pattern=OOM,threshold=3,window=1h,repeat=99999d`,
  // The first word is of the warning that its queue has no destination in this run.
  prints: "echo '--state: FIRING'",
});

test.example('in a state of version 1, a queue without a destination leaves the settled positions to go by', {
  run: `seq 2 >app.log; sed "s#/var/log#$PWD#g; s/131/$(stat -c %i app.log)/" $ROOT/test/watch/state-v1.json >s
    allor-watch --once --state s app.log`,
  prints: 'echo 2',
  status: 0,
  says: /a destination with undelivered records is gone/,
});

for (const operands of ['d', 'd/a d/b d/c']) {
  test.example(`a signal ends a run that is still opening ${operands}, and the next one misses nothing`, {
    needs: ['python3'],
    run: `mkdir d; touch d/a d/b d/c; allor-watch --once --state s ${operands}; echo a >d/a; echo c >d/c
      ${leasing('d/b', 'b')} allor-watch --state s ${operands} >o &
      await test -e asked; kill $!; wait $!; echo $?; kill -0 $holder; touch go; wait $holder
      allor-watch --once --state s ${operands} >>o; sort o`,
    prints: "printf '%s\\n' 0 d/a:a d/b:b d/c:c",
  });
}

test.example('a dry run saves nothing', {
  run: 'allor-watch -q --once --dry-run --state s nums; test ! -e s',
});

test.example('a file that is not its state is left alone', {
  run: 'allor-watch --once --state NEWS nums; status=$?; cmp NEWS $ROOT/fixtures/NEWS && exit $status',
  says: /not allor-watch's state/,
});

test.example('a state with a damaged part is refused and left alone', {
  run: `sed 's/"times": \\[[^]]*\\]/"times": ["soon"]/' $ROOT/test/watch/state-v1.json | tee s >before
    allor-watch --once --state s nums; status=$?; cmp s before && exit $status`,
  says: /not allor-watch's state/,
});

test.example('zod is loaded only by a run that finds a state', {
  run: `echo 'process.on("exit", () => console.log(/schema/.test(Object.keys(require.cache))))' >hook.cjs
    for run in 1 2; do node -r ./hook.cjs $ROOT/bin/allor-watch.js -q --once --state s nums; done`,
  prints: 'echo false; echo true',
});

test.example('a record that a command keeps putting off is left for the next run, with all its fields', {
  run: `echo 'from 192.0.2.7' >f
    set -- -q --once --state s f --fields 'from (?<ip>.*)' --to 'exec:[ -e up ] || exit 75; jq -c ".records[].fields"'
    allor-watch "$@" 2>e & await test -s e; kill $!; wait $!; touch up; allor-watch "$@"`,
  prints: `echo '{"ip":"192.0.2.7"}'`,
});

test.example('what the last release left firing is resolved, with its queue sent first', {
  run: `cp $ROOT/test/watch/state-v1-firing.json s; echo '2026-03-02 12:00:00 fine' >f
    TZ=UTC allor-watch -q --once --state s f --alert pattern=OOM,by=job,repeat=99999d 2>/dev/null \\
      --to 'exec:jq -r ".alerts[] | [.state, .key, .host] | join(\\" \\")"'`,
  prints: 'printf "%s a $(uname -n)\\n" firing resolved',
});

test.example('a later version is refused', {
  run: `echo '{"format":"allor-watch-state","version":2}' >s; allor-watch --once --state s nums`,
  says: /version 2/,
});

/** The receiver hangs until the file `up` exists. */
const untilUp = (folder) => () => (fs.existsSync(`${folder}/up`) ? {} : new Promise(() => {}));

test('a kill repeats what was not delivered', async (folder) => {
  const script = `seq 5 >f; allor-watch -q --once --state s f --to "webhook:$URL" & await test -s seen
    kill -9 $!; wait; touch up
    for run in 1 2; do allor-watch -q --once --state s f --to "webhook:$URL"; done`;
  assert.deepEqual(textsOf((await against(untilUp(folder), script, folder)).requests), numbers(5));
});

test('after a signal, the next run sends what was undelivered, and repeats nothing else', async (folder) => {
  fs.writeFileSync(
    `${folder}/c.yaml`,
    `sources: { a: { files: f } }
destinations: { w: { kind: webhook, url: "\${URL}" }, o: { kind: stdout } }
rules: { all: { to: [w, o] }, oom: { only: OOM, threshold: 1, window: 1h, to: w } }`,
  );
  const script = `echo OOM >f; set -- --once --state s --config c.yaml
    allor-watch "$@" & await test -s seen; kill $!; wait $!; echo $?; touch up
    echo more >>f; allor-watch "$@"; allor-watch "$@"`;
  const { stdout, stderr, requests } = await against(untilUp(folder), script, folder);
  assert.equal(stdout, 'OOM\n2\nmore\n');
  assert.match(stderr, /^.*FIRING.*\n.*w: 2 undelivered, and left for the next run.*\n$/);
  assert.deepEqual(textsOf(requests), ['OOM', 'more']);
  assert.equal(accepted(requests).flatMap(({ json }) => json.alerts).length, 1);
});

test.example('a state of version 1 gives its queues to the destinations of their names', {
  run: `cp $ROOT/test/watch/state-v1.json s; touch f
    allor-watch --once --state s f --to 'exec:jq -c "[.alerts[].name, .records[].text]"'`,
  prints: `echo '["OOM","left"]'`,
});

test.run();
