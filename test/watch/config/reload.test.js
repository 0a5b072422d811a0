const assert = require('node:assert/strict');
const { leasing } = require('../../support/leasing');
const { against, numbers, textsOf } = require('../../support/receiver');
const { suite } = require('../../support/suite');

const test = suite('reloading');
/** `config RULES [DESTINATION]` replaces the file. What is written to descriptor 3 is the log. */
const START = `
  config() {
    printf '%s\\n' 'sources: { a: { files: "-" } }' "rules: { $1 }" \\
      "destinations: { o: { kind: stdout }, $2 }" >new; mv new c.yaml
  }
  start() { mkfifo p; allor-watch --config c.yaml <p >o 2>e & exec 3>p; }
  finish() { exec 3>&-; wait $!; }
  reloads() { await "[ \\$(grep -c reloaded e) -ge $1 ]"; }`;

test.example('a change to the file takes effect, and a bad one leaves the old rules running', {
  run: `${START}; config 'r: { only: a, to: o }'; start; echo a1 >&3; await test -s o
    config 'r: { only: b, to: o }'; reloads 1; echo a2 >&3; echo b2 >&3
    config 'r: { olny: c, to: o }'; await grep -q olny e; echo b3 >&3; finish; cat o; cut -d: -f2-5 e`,
  prints: "printf '%s\\n' a1 b2 b3 ' c.yaml: reloaded' ' the old rules go on: c.yaml:2:15'",
});

test.example('SIGHUP in a stream loses and repeats nothing', {
  run: `${START}; config 'r: { to: o }'; start; echo 0 >&3; await test -s o
    for round in 1 2 3 4 5; do
      kill -HUP $!; seq $((round * 9000 - 8999)) $((round * 9000)) >&3; reloads $round
    done
    finish; cksum <o`,
  prints: 'seq 0 45000 | cksum',
});

test.example('what is firing does not fire again', {
  run: `${START}; config 'r: { threshold: 1, window: 1h }'; start; echo x >&3; await grep -q FIRING e
    config 'r: { threshold: 1, window: 2h, to: o }'; reloads 1; echo x >&3; finish; grep -c FIRING e`,
  prints: 'echo 1',
});

test.example('sources come, go and change under a stream, and a file that stays loses and repeats nothing', {
  run: `sources() {
      printf '%s\\n' "sources: { $1 }" 'rules: { r: { to: o } }' \\
        'destinations: { o: { kind: stdout, showSource: false } }' >new; mv new c.yaml
    }
    mkdir d; echo 0 >d/a.log; echo old >b; sources 'a: { files: d/a.log }'
    allor-watch --from-start --config c.yaml >o 2>e & watcher=$!; await test -s o
    (for ((n = 1; ; n++)); do echo $n; [ -e enough ] && break; sleep 0.005; done >>d/a.log) &
    round=0; for next in 'a: { files: [d/a.log, b] }' 'z: { files: "d/*.log" }' \\
      'y: { files: d, records: true }' 'y: { files: d }, c: { command: "exec sleep 100" }'; do
      sources "$next"; kill -HUP $watcher; await "[ \\$(grep -c reloaded e) -ge $((++round)) ]"
    done
    touch enough; wait $!; await cmp -s o d/a.log; kill $watcher; wait $watcher`,
});

test('what waits for a wrong URL goes to the mended one', async (folder) => {
  const answer = ({ url }) => ({ status: url.search.endsWith('wrong') ? 503 : 200 });
  const script = `${START}; config 'r: { to: w }' "w: { kind: webhook, url: '$URL&wrong' }"; start
    seq 5 >&3; await test -s seen; config 'r: { to: w }' "w: { kind: webhook, url: '$URL' }"
    reloads 1; finish`;
  const { status, requests } = await against(answer, script, folder);
  assert.deepEqual([status, textsOf(requests)], [0, numbers(5)]);
});

test.example('a reload in a merged backlog repeats nothing of the files that wait for their turn', {
  run: `configure() {
      echo "{ sources: { s: { files: $1 } }, destinations: { o: { kind: stdout } },
        rules: { r: { only: mark, to: o }, a: { only: never, threshold: 1 } } }" >draft; mv draft c.yaml
    }
    at() { echo "2026-03-0$1T00:00:00Z $2"; }
    mkdir d; { at 1 'mark first'; yes "$(at 1 x)" | head -n 3000000; at 1 'mark end'; } >d/a
    at 2 'mark later' >d/b; configure d
    allor-watch --from-start --config c.yaml >o 2>e & await grep -q first o
    configure "'d/*'"; kill -HUP $!
    await grep -q reloaded e; await grep -q end o; await grep -q later o
    kill $!; wait $!; cut -d ' ' -f 3 o | sort`,
  prints: 'echo end; echo first; echo later',
});

const FATES = {
  'moved to another folder': 'mv d/log old/$n',
  deleted: 'rm d/log',
  compressed: 'gzip <d/log >d/log-2026030$n.gz; rm d/log',
};
for (const [fate, rotate] of Object.entries(FATES)) {
  test.example(`a reload keeps the unread rest of open files that were ${fate}`, {
    run: `configure() {
        echo "{ sources: { s: { files: $1 } }, rules: { r: { to: o } },
          destinations: { o: { kind: stdout, showSource: false } } }" >draft; mv draft c.yaml
      }
      mkdir d old; seq 900000 >d/log; configure d/log; mkfifo p
      allor-watch --from-start --config c.yaml >p 2>e & watcher=$!; exec 3<p; read -r <&3
      for n in 1 2; do
        ${rotate}; seq \${n}000000 \${n}005000 >d/log
        await "ls -l /proc/$watcher/fd | grep -q 'd/log$'"
      done
      configure "'d/l?g'"; await grep -q reloaded e
      cat <&3 >o & await grep -q 2005000 o; kill $watcher; wait; cksum <o`,
    prints: '{ seq 2 900000; seq 1000000 1005000; seq 2000000 2005000; } | cksum',
  });
}

test.example('reloads leave no logs open while stdout is stalled', {
  run: `configure() {
      echo "{ sources: { s: { files: [d, e$1] } }, rules: { r: { to: o } },
        destinations: { o: { kind: stdout } } }" >draft; mv draft c.yaml
    }
    mkdir d e0 e1 e2; seq 900000 | tee d/a >d/b; configure 0; mkfifo p
    allor-watch --from-start --config c.yaml >p 2>e & watcher=$!; exec 3<p; read -r <&3
    for n in 1 2; do configure $n; await "[ \\$(grep -c reloaded e) = $n ]"; done
    await '[ $(ls -l /proc/$watcher/fd | grep -c " -> .*/d/[ab]$") = 2 ]'; exec 3<&-; wait $watcher`,
});

test.example('--from-start still holds if a reload comes while the logs are being opened', {
  needs: ['python3'],
  run: `configure() {
      echo "{ sources: { s: { files: $1 } }, rules: { r: { to: o } },
        destinations: { o: { kind: stdout } } }" >draft; mv draft c.yaml
    }
    mkdir d; for n in a b c; do echo $n >d/$n; done; configure d
    ${leasing('d/b', 'late')} allor-watch --from-start --config c.yaml >o 2>e & watcher=$!
    await test -e asked; configure "'d/*'"; await grep -q reloaded e; touch go
    await '[ $(wc -l <o) = 4 ]'; kill $watcher; wait $watcher; sort o`,
  prints: "printf '%s\\n' d/a:a d/b:b d/b:late d/c:c",
});

test.run();
