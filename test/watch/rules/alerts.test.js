const { suite } = require('../../support/suite');

const test = suite('alerts');
const STATES = `2>&1 | cut -d' ' -f2 | xargs`;

test.example('a burst is one notice, and is not resolved by the end of the run', {
  run: 'yes OOM | head -500 | allor-watch -q --alert pattern=OOM,threshold=3,window=1h 2>&1',
  prints: "echo 'allor-watch: FIRING OOM: 3 records within 1h'",
});

test.example('an alert counts only what the filters let through, and stdout still gets all of that', {
  run: `printf '%s\\n' 'OOM test' 'OOM test' OOM fine |
    allor-watch --exclude test --alert pattern=OOM,threshold=2`,
  prints: 'echo OOM; echo fine',
});

test.example('a live alert resolves with no further record', {
  run: `(echo OOM; await grep -q RESOLVED e) | allor-watch -q --alert pattern=OOM,window=200ms 2>e
    cut -d' ' -f2 e`,
  prints: 'echo FIRING; echo RESOLVED',
});

test.example('what never comes is absent, until it does', {
  run: `(await grep -q FIRING e; echo beat) | allor-watch -q --alert pattern=beat,absent=1 2>e; head -2 e`,
  prints: `echo 'allor-watch: FIRING beat: no record for 1s'
    echo 'allor-watch: RESOLVED beat: records arrive again'`,
});

test.example('in a backlog, three errors a day apart are no burst', {
  run: `printf '2026-03-0%s 10:00:00 OOM\\n' 1 2 3 >f
    allor-watch -q --once f --alert pattern=OOM,threshold=3`,
});

test.example("a backlog's clock moves with records that do not count", {
  run: `printf '2026-03-02 10:%s\\n' '00:00 OOM' '05:00 fine' >f
    allor-watch -q --once f --alert pattern=OOM ${STATES}`,
  prints: 'echo FIRING RESOLVED',
});

test.example('a stray stamp from the future does not make the rest a burst', {
  run: `printf '%s 10:00:00 OOM\\n' 2026-03-01 2999-01-01 2026-03-02 2026-03-03 >f
    allor-watch -q --once f --alert pattern=OOM,threshold=3`,
});

test.example('an alert that fires a third time stays firing', {
  run: `printf '2026-03-02 10:0%s:00 OOM\\n' 0 1 2 3 4 5 >f
    allor-watch -q --once f --alert pattern=OOM,window=10s ${STATES}`,
  prints: 'echo FIRING RESOLVED FIRING RESOLVED FIRING',
});

test.example('each value of a field counts apart, null too, and the notice has its records', {
  run: `printf '%s\\n' ip=a x ip=b y ip=a >f
    allor-watch -q --once f --alert name=n,threshold=2,by=ip --to 'exec:cat >>sent' 2>/dev/null
    jq -c '.alerts[] | [.key, .count, .records[].text]' sent`,
  prints: `echo '[null,2,"x","y"]'; echo '["a",2,"ip=a","ip=a"]'`,
});

test.example("allor-watch's own notices never count, behind a prefix or from a file of notices", {
  run: `echo OOM | allor-watch -q --alert pattern=OOM --to file:notices 2>e
    sed 's/^/host unit[7]: /' e | cat - e notices | allor-watch -q --alert pattern=OOM; grep -c OOM notices`,
  prints: 'echo 2',
});

test.example('a notice that Docker has wrapped never counts, and other lines in the wrapper do', {
  needs: ['jq'],
  run: `echo OOM | allor-watch -q --alert pattern=OOM 2>e; echo "OOM in $(cat e)" >>e
    jq -Rc '{ log: (. + "\\n"), stream: "stderr", time: "2026-03-02T10:00:00Z" }' e >f
    allor-watch -q --once f --alert pattern=OOM --alert pattern=OOM,threshold=2 ${STATES}`,
  prints: 'echo FIRING',
});

test.example('with resolve, an alert stays firing until a record of its own value says otherwise', {
  run: `printf '2026-03-02 %s\\n' '10:00:00 ERROR link down if=a' '10:00:01 ERROR link down if=b' \\
      '11:00:00 INFO link up if=c' '11:00:01 INFO link up if=a hidden' '12:00:00 INFO link up if=b' >f
    allor-watch -q --once f --exclude hidden \\
      --alert 'name=n,pattern=down,where=level=error,resolve=link up,by=if,repeat=1d' 2>&1 | cut -d' ' -f2-`,
  prints: `printf 'FIRING n: if=%s: 1 record within 1m\\n' a b
    echo 'RESOLVED n: if=b: a record says that it is over, after 0 records since the last notice'`,
});

test.example('resolve wins where both match, and such an alert never flaps', {
  run: `printf 'link %s\\n' up down up down up down up | allor-watch -q --alert pattern=link,resolve=up ${STATES}`,
  prints: 'echo FIRING RESOLVED FIRING RESOLVED FIRING RESOLVED',
});

test.example('resolve ends a firing of an earlier run, and an own notice that quotes it does not', {
  run: `cron() { echo "$1" >>f; allor-watch -q --once --state s f --alert 'name=not up,pattern=down,resolve=up' 2>e
      cut -d' ' -f2 e | xargs; }
    cron down; cron "$(cat e)"; cron up`,
  prints: 'echo FIRING; echo; echo RESOLVED',
});

test.example("an absence by source expects named files and a folder's recent ones, and forgets the deleted", {
  run: `mkdir d; touch named; touch -d +1min d/new; touch -d -1hour d/old
    allor-watch -q named d --alert name=n,absent=100ms,by=source 2>e &
    await '[ $(grep -c FIRING e) = 2 ]'; rm named d/new; await grep -q RESOLVED e; kill $!; wait $!
    grep ' n: ' e | cut -d' ' -f2,4- | sort`,
  prints: `printf 'FIRING source=%s: no record for 100ms\\n' d/new named
    echo 'RESOLVED source=d/new: the source is gone'`,
});

test.example('from cron, a log that has always been silent is absent, until it is gone', {
  run: `mkdir d; touch -d +1min d/a; cron() { allor-watch -q --once --state s d --alert absent=100ms,by=source 2>&1; }
    await 'cron | grep FIRING'; cron; rm d/a; touch -d -1hour d/b; cron | grep records:; cron`,
  prints: `echo 'allor-watch: FIRING records: source=d/a: no record for 100ms'
    echo 'allor-watch: RESOLVED records: source=d/a: the source is gone'`,
});

test.example("a notice's samples prefer different templates, and are filled with the latest", {
  needs: ['jq'],
  run: `{ echo 'old one'; echo 'disk full'; seq -f 'cache miss %g' 8; } >f
    sed -i '1s/^/2026-03-02 09:00:00 /; 2,$s/^/2026-03-02 10:00:00 /' f
    allor-watch -q --once f --alert threshold=9 --format json --to file:out 2>/dev/null
    jq -r '.records[].text[20:]' out`,
  prints: "echo 'disk full'; seq -f 'cache miss %g' 5 8",
});

test.example('by=template raises one alert for each distinct error', {
  run: `printf 'ERROR %s\\n' 'user 17 left' 'disk full' 'user 4096 left' |
    allor-watch -q --alert name=n,by=template 2>&1 | cut -d: -f3`,
  prints: "echo ' template=user * left'; echo ' template=disk full'",
});

test.example('a message that quotes a notice still counts', {
  run: `notice='allor-watch: FIRING OOM: 1 record within 1m'
    printf '%s\\n' "OOM for user $notice" "2026-03-02 10:00:00 ERROR $notice" "$notice could not log in" \\
      "Mar  2 10:00:00 host app[7]: OOM: $notice" | allor-watch -q --alert pattern=OOM,threshold=4 ${STATES}`,
  prints: 'echo FIRING',
});

test.example('a notice under a record does not make that record count', {
  run: `printf '%s\\n' '2026-03-02 10:00:00 fine' 'allor-watch: FIRING OOM: 1 record within 1m' |
    allor-watch -q --records --alert pattern=OOM`,
});

test.example("a key's control characters do not reach the terminal", {
  run: `echo '{"k":"\\u001b]0;x\\u0007\\n"}' | allor-watch -q --alert name=n,by=k 2>&1`,
  prints: `printf '%s\\n' 'allor-watch: FIRING n: k=\\x1b]0;x\\x07\\n: 1 record within 1m'`,
});

test.example('a comma separates only before a key, and can be escaped', {
  run: `echo 'a,b c,name=d' | allor-watch -qF --alert 'pattern=a,b' --alert 'pattern=c\\,name=d' 2>&1 |
    cut -d: -f2`,
  prints: "echo ' FIRING a,b'; echo ' FIRING c,name=d'",
});

for (const [spec, says] of [
  ['pattern=OOM,treshold=3', /treshold.*did you mean threshold/],
  ['OOM', /did you mean pattern=OOM/],
  ['threshold=0', /threshold: '0'/],
  ['window=soon', /window: 'soon' is not a time/],
  ['absent=1s,threshold=2', /cannot be used with absent/],
  ['absent=1s,resolve=up', /resolve: it cannot be used with absent/],
  ['resolve=\\(', /resolve: /],
  ['pattern=', /needs a value/],
]) {
  test.example(`--alert ${spec} is refused`, { run: `allor-watch --alert '${spec}'`, says });
}

test.example('a notice has the start of a long record, whatever other keys have taken', {
  needs: ['jq'],
  run: `for id in $(seq 600) 600; do printf 'id=%s x=%040000d\\n' $id 0; done >f
    allor-watch -q --once f --alert by=id,threshold=2 --format json --to file:out 2>/dev/null
    jq -r '.records[].text | .[:8] + .[-13:]' out`,
  prints: "printf 'id=600 x… [cut short]\\n%.0s' 1 2",
});

test.run();
