const { suite } = require('../../support/suite');

const test = suite('watched commands');
const GONE = `await '! grep -qs "^State:.[RS]" /proc/$(cat pid)/status'`;

test.example("a command's stdout and stderr are read, and its status is the run's", {
  run: `allor-watch -- sh -c 'echo one; echo two >&2; exit 7' >o; status=$?; sort o; exit $status`,
  status: 7,
  prints: 'echo one; echo two',
});

test.example('it runs without a shell, and is the source by its name', {
  run: `allor-watch --format json -- /bin/echo '$HOME;*' | jq -r '.source, .text'`,
  prints: "echo echo; echo '$HOME;*'",
});

test.example('it can open /dev/stdout, and does not see our secrets', {
  run: `ALLOR_WATCH_SECRET=s allor-watch -- sh -c 'echo "[$ALLOR_WATCH_SECRET]" >/dev/stdout'`,
  prints: "echo '[]'",
});

test.example('a signal that ends it gives the status that a shell would', {
  run: `allor-watch -- sh -c 'kill $$'`,
  status: 143,
});

test.example('a command that does not exist is an error', {
  run: 'allor-watch -- no-such-command',
  says: /no-such-command: cannot run it/,
});

test.example('SIGTERM ends its whole group, even what ignores that, and keeps its last words', {
  run: `allor-watch -- sh -c 'trap "echo bye; exit" TERM
      sh -c "trap \\"\\" TERM; echo \\$\\$ >pid; exec sleep 100" & wait' &
    await test -s pid; kill $!; wait $! && ${GONE}`,
  prints: 'echo bye',
});

test.example('SIGKILL leaves no orphan either', {
  run: `allor-watch -- sh -c 'sleep 100 & echo $! >pid; echo up; wait' >o & await test -s o
    { kill -9 $!; wait; } 2>/dev/null; ${GONE}`,
});

test.example('what it leaves behind is ended, and a daemon that holds its pipe does not hold the run', {
  needs: ['setsid'],
  run: `allor-watch -- sh -c 'sleep 100 & echo $! >pid
      setsid sh -c "echo \\$\\$ >daemon; exec sleep 100" &
      until [ -s daemon ]; do sleep 0.01; done; echo done'
    kill $(cat daemon) && ${GONE}`,
  prints: 'echo done',
});

test.example("a config's command is started again, with backoff, and that is said once", {
  run: `printf '%s\\n' 'sources: { a: { command: "date +%s%3N; exit 3" } }' 'rules: { r: { to: o } }' \\
      'destinations: { o: { kind: stdout } }' >c.yaml
    allor-watch --config c.yaml >o 2>e & await '[ $(wc -l <o) -ge 3 ]'; kill $!; wait $! && cat e
    awk 'NR == 2 || NR == 3 { print ($1 - last >= 500 * (NR - 1)) } { last = $1 }' o`,
  prints: "echo 'allor-watch: a: it ended with status 3; starting it again'; echo 1; echo 1",
});

test.example('with --serve the end of the command is reported, and the run goes on', {
  run: `allor-watch --serve --port 0 -- sh -c 'exit 3' 2>e & await grep -q status e
    kill $!; wait $!; grep -v serving e`,
  prints: "echo 'allor-watch: command: it ended with status 3'",
});

for (const daemon of ['while echo tick; do sleep 0.05; done', 'exec yes tick']) {
  test.example(`a signal ends the run though a daemon goes on writing to its pipe: ${daemon}`, {
    needs: ['setsid'],
    run: `allor-watch --only up -- sh -c '
        setsid sh -c "echo up; ${daemon}" 2>/dev/null & wait' >o &
      await test -s o; kill $!; await "! kill -0 $!"; wait $!`,
  });
}

test.run();
