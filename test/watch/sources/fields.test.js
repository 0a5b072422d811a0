const assert = require('node:assert/strict');
const fs = require('node:fs');
const { sh } = require('../../support/shell');
const { suite } = require('../../support/suite');
const { WATCHING } = require('./scripts');

const test = suite("a record's time, level and fields");
const ACCESS = '192.0.2.1 - - [02/Mar/2026:10:00:00 +0000] "GET /a HTTP/1.1" 503 5';
const CSV = '--format csv --columns';

test.example("JSON has a format's fields and those of --fields, and columns have message and template", {
  run: `echo '${ACCESS}' | allor-watch --fields 'GET /(?<page>\\w)' --format json | jq -c '[.level, (.fields | .status, .page, .message)]'
    echo '{"log":"n=1\\n","stream":"stdout","time":"2026-03-02T10:00:00Z"}' | allor-watch --format json | jq -r .fields.n
    echo '2026-03-02 10:00:00 INFO user 17 left' | allor-watch ${CSV} message,template | tail -1`,
  prints: `echo '["error","503","a",null]'; echo 1; printf 'user 17 left,user * left\\r\\n'`,
});

test.example('--fields belongs to its source, and holds for tests, for by, and through colour codes', {
  run: `printf 'from \\e[1m%s\\e[0m\\n' a b a | tee f >g
    cat >c.yaml <<'END'
sources: { f: { files: f, fields: 'from (?<ip>\\S+)' }, g: { files: g } }
rules: { r: { where: ip~., by: ip, threshold: 2 } }
END
    allor-watch --once --config c.yaml 2>&1 | grep -o 'ip=.*: 2'`,
  prints: "echo 'ip=a: 2'",
});

test.example('each row has the columns of the #Fields line above it, also behind the filters', {
  run: `{ echo '#Fields: a b'; seq -f '%.0f x' 50; echo '#Fields: b a'; echo '7 y'; echo 'x 7'; } >f
    cat >c.yaml <<'END'
sources: { f: { files: f } }
filters: { only: '^7 \\|x 7' }
destinations: { o: { kind: stdout, format: csv, columns: [a, b] } }
rules: { r: { where: a=7, to: o } }
END
    allor-watch --once --config c.yaml | tr -d '\\r'`,
  prints: "printf '%s\\n' a,b 7,x 7,x",
});

test.example('the columns are found again after a start in the middle of a file, and after a reload', {
  run: `configure() {
      echo "{ sources: { s: { files: f, tz: $1 } }, rules: { r: { where: b~., to: o } },
        destinations: { o: { kind: stdout } } }" >draft; mv draft c.yaml
    }
    { echo '#Fields: a b'; seq -f '%.0f x' 20000; } >f; configure UTC; allor-watch --config c.yaml >o 2>e &
    await "echo 1 ping >>f; grep -q ping o"; echo '#Fields: b' >>f; echo one >>f; await grep -q one o
    configure +01:00; await grep -q reloaded e; echo two >>f; await grep -q two o; kill $!; wait $!`,
});

test.example('a record has the level of its second line, and a DETAIL line that of its record', {
  run: `printf '%s\\n' 'Mar 02, 2026 10:00:00 AM a.B run' 'SEVERE: boom' | allor-watch --records ${CSV} level
    printf '2026-03-02 10:00:00 UTC [7] %s\\n' 'ERROR:  boom' 'DETAIL:  more' | allor-watch ${CSV} level`,
  prints: "printf '%s\\r\\n' level error level error error",
});

test('with --once, every line has the time by which allor tests it', async (folder) => {
  // Only the lines far down show that the day comes first, and they lie past the first block.
  const days = Array.from({ length: 900 }, (_, index) => (index < 800 ? '02/03' : '13/03'));
  const lines = days.map((day, index) => `${day}/2026 10:00:00 ${'x'.repeat(400)}\n  at ${index}\n`);
  fs.writeFileSync(`${folder}/f`, lines.join('').replace(/^ {2}at \d*[1-9]\n/gm, ''));
  const script = `allor --where 'time=2026-03-02 10:00:00' f >a
    allor-watch --once f --format json | jq -r 'select(.time == "2026-03-02T10:00:00.000Z") | .text' | cmp - a; wc -l <a`;
  const { stdout, stderr } = await sh(script, folder);
  assert.deepEqual([stdout, stderr], ['880\n', '']);
});

test.example('a field that no record has is told of at the end, with the fields that there are', {
  run: `echo '{"status":503}' | allor-watch -q --alert 'where=staus>=500'`,
  status: 0,
  says: /no line has the field 'staus'; the log has status/,
});

test.example("so is an alert's by", {
  run: `echo 'usr=a' | allor-watch -q --alert name=n,by=user,threshold=2`,
  status: 0,
  says: /n: no line has the field 'user' of by; the log has usr/,
});

test.example('while following, it is told once, after 1,000 records', {
  run: `${WATCHING}; touch f; start f f --alert 'where=a>1' --alert by=b,threshold=9999; cat e
    seq 3000 >>f; await grep -qx 3000 o; seq 3001 6000 >>f; await grep -qx 6000 o; stop >out; grep -o "field '.'" e | sort`,
  prints: `echo "field 'a'"; echo "field 'b'"`,
});

test.example('nothing is said if one source has the field, of an empty input, or in a run from cron', {
  run: `seq 2000 >a; echo n=1 >b; : >c; set -- -q --once --where 'n>1'
    allor-watch "$@" b a; allor-watch "$@" c; allor-watch "$@" --state s a --alert by=m
    allor-watch -q --once a --alert by=source,threshold=9999 --alert name=t,by=template,threshold=9999`,
});

test.run();
