const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const { accepted, against, numbers, textsOf } = require('../../support/receiver');
const { suite } = require('../../support/suite');

const test = suite('webhooks');
const SEND = 'allor-watch -q --to "webhook:$URL"';

test('5xx and 429 are tried again, after the backoff or Retry-After', async (folder) => {
  const replies = [{ status: 503 }, { status: 500 }, { status: 429, headers: { 'retry-after': '2.2' } }];
  const { status, stderr, requests } = await against(
    (_, index) => replies[index],
    `seq 20 | ${SEND}`,
    folder,
  );
  assert.deepEqual([status, textsOf(requests)], [0, numbers(20)]);
  for (const [index, least] of [500, 1000, 2200].entries()) {
    assert.ok(requests[index + 1].at - requests[index].at >= least - 5, `wait ${index}`);
  }
  assert.equal(stderr.match(/trying again/g).length, 1);
});

test("a refusal is told in the service's words, without the path, query or secret", async (folder) => {
  const answer = ({ url }) => ({
    status: 404,
    body: `No hook ${url.pathname}${url.search} QUERYSECRET KEY\x1b[2J`,
  });
  const { status, stderr, requests } = await against(answer, `seq 3 | ${SEND}`, folder, {
    ALLOR_WATCH_SECRET: 'KEY',
  });
  assert.deepEqual([status, requests.length], [2, 1]);
  assert.match(
    stderr,
    /^allor-watch: webhook: dropped 3: http:\/\/127.0.0.1:\d+: HTTP 404: No hook … … …\\x1b\[2J\n$/,
  );
});

test('a redirect is not followed', async (folder) => {
  const { status, stderr, requests } = await against(
    () => ({ status: 307, headers: { location: '/elsewhere' } }),
    `echo x | ${SEND}`,
    folder,
  );
  assert.deepEqual([status, requests.length], [2, 1]);
  assert.match(stderr, /redirects are not followed/);
});

test('a long backlog waits for a slow receiver, in requests of at most 1 MB', async (folder) => {
  const slowly = () => new Promise((resolve) => setTimeout(resolve, 100));
  const { status, requests } = await against(slowly, `seq 40000 >f; ${SEND} --once f`, folder);
  assert.deepEqual([status, textsOf(requests)], [0, numbers(40_000)]);
  assert.ok(requests.every(({ body }) => Buffer.byteLength(body) <= 1e6));
});

test('a huge record is matched whole, and sent cut short with a mark', async (folder) => {
  fs.writeFileSync(`${folder}/f`, `${'"é😀'.repeat(400_000)}END\n`);
  const { requests } = await against(undefined, `${SEND} --once f --only END`, folder);
  assert.match(textsOf(requests).join(), /^("é😀)+("é?)?… \[cut short\]$/u);
  assert.ok(Math.abs(Buffer.byteLength(requests[0].body) - 999_500) <= 500);
});

test('a full queue drops the oldest, and stderr and the next message count them exactly', async (folder) => {
  const answer = () => (fs.existsSync(`${folder}/up`) ? {} : { status: 503 });
  const script = `(seq 100000; await grep -qx 100000 o; touch up) | allor-watch --to "webhook:$URL" >o`;
  const { status, stderr, requests } = await against(answer, script, folder);
  const texts = textsOf(requests);
  const sum = (counts) => counts.reduce((total, count) => total + Number(count), 0);
  const dropped = 100_000 - texts.length;
  assert.ok(dropped >= 80_000);
  assert.deepEqual(texts.slice(-10_000), numbers(10_000, 90_001));
  assert.equal(sum(stderr.match(/(?<=dropped )\d+/g)), dropped);
  assert.equal(sum(accepted(requests).map(({ json }) => json.dropped)), dropped);
  assert.equal(status, 2);
});

test('a dead service delays no other, and is given up on with a count', async (folder) => {
  const script = `seq 30000 >f; ${SEND} --once f --to file:copy; status=$?; cmp f copy && exit $status`;
  const { status, stderr } = await against(() => ({ status: 503, body: 'down' }), script, folder);
  assert.equal(status, 2);
  assert.match(stderr, /webhook: 30000 undelivered: http:.*HTTP 503: down\n$/);
});

test('a dry run prints the message and sends nothing', async (folder) => {
  const script = `echo x | ${SEND} --dry-run --to file:out --to 'exec:touch ran'; ls`;
  const { stdout, requests } = await against(undefined, script, folder);
  assert.match(
    stdout,
    /^would send to webhook: .*"text":"x".*\nwould send to file: x\nwould send to exec: .*\n$/,
  );
  assert.equal(requests.length, 0);
});

test('Alertmanager is told again each minute what is firing, and people are not', async (folder) => {
  const script = `(echo OOM; await test -e done) |
      node -r $ROOT/test/support/minute.js $ROOT/bin/allor-watch.js -q --to "alertmanager:$URL" \\
        --alert pattern=OOM,window=1h &
    await test -s seen
    for minute in 1 2; do
      before=$(wc -l <seen); kill -USR2 $!; await '[ $(wc -l <seen) -gt $before ]'
    done; touch done; wait`;
  const { stderr, requests } = await against(undefined, script, folder);
  assert.equal(stderr, 'allor-watch: FIRING OOM: 1 record within 1h\n');
  const alerts = requests.flatMap(({ json }) => json);
  assert.deepEqual(
    alerts.map(({ labels, endsAt }) => [labels, endsAt]),
    Array(3).fill([{ alertname: 'OOM' }, undefined]),
  );
});

const configured = (
  keys,
) => `printf '%s\\n' 'sources: { a: { files: "-" } }' 'rules: { r: { to: w }, s: { to: w } }' \\
  'destinations: { w: { kind: webhook, url: "\${URL}", ${keys} } }' >c.yaml`;

test('headers, batchSize and rate hold, and a record that passes two rules goes once', async (folder) => {
  const script = `${configured('headers: { X-Team: ops }, batchSize: 2, rate: 5, burst: 2')}
    seq 12 | allor-watch --config c.yaml`;
  const { requests } = await against(undefined, script, folder);
  assert.deepEqual(
    [requests.length, textsOf(requests), requests[0].headers['x-team']],
    [6, numbers(12), 'ops'],
  );
  assert.ok(requests[5].at - requests[0].at >= 590);
});

test('batchTimeout waits for a batch to fill, and summary counts the records of a period', async (folder) => {
  const script = `${configured('batchSize: 9, batchTimeout: 1h, summary: 1s')}
    (seq 2; await grep -q "'2 records in the last 1s'" seen) | allor-watch --config c.yaml`;
  const texts = textsOf((await against(undefined, script, folder)).requests);
  assert.deepEqual(texts.slice(texts.indexOf('2 records in the last 1s')).slice(0, 3).slice(1), ['1', '2']);
});

test('a second destination on the URL leaves the rate of the first, and so does a rejected reload', async (folder) => {
  const config = (rate, more) => `sources: { a: { files: "-" } }
rules: { r: { to: w } }
destinations:
  w: { kind: webhook, url: "\${URL}", rate: ${rate}, batchSize: 1 }
  second: { kind: webhook, url: "\${URL}" }
  ${more}`;
  fs.writeFileSync(`${folder}/c.yaml`, config(4, ''));
  fs.writeFileSync(`${folder}/bad.yaml`, config(1000, 'f: { kind: file, path: no/out }'));
  const script = `(echo 0; await test -s seen; mv bad.yaml c.yaml; await grep -q old e; seq 4) |
    allor-watch --config c.yaml 2>e`;
  const { requests } = await against(undefined, script, folder);
  assert.ok(requests[4].at - requests[1].at >= 500);
});

test('a password without a user is sent, and an alert has its host', async (folder) => {
  const script = 'echo x | allor-watch -q --alert name=n --to "webhook:http://:token@$(cut -c8- <<<$URL)"';
  const [{ headers, json }] = (await against(undefined, script, folder)).requests;
  assert.deepEqual([headers.authorization, json.alerts[0].host], [`Basic ${btoa(':token')}`, os.hostname()]);
});

test("a text webhook gets an alert's headline, and with samples its lines too", async (folder) => {
  const run = (
    keys,
  ) => `${configured(keys)}; sed -i 's/^rules.*/rules: { n: { threshold: 2, to: w } }/' c.yaml
    seq 2 | allor-watch --config c.yaml`;
  const { requests } = await against(
    undefined,
    `${run('format: text')}; ${run('format: text, samples: true')}`,
    folder,
  );
  const headline = 'FIRING n: 2 records within 1m\n';
  assert.deepEqual(
    requests.map(({ body }) => body),
    [headline, `${headline}1\n2\n`],
  );
});

test.run();
