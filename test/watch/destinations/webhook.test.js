const assert = require('node:assert/strict');
const { once } = require('node:events');
const fs = require('node:fs');
const net = require('node:net');
const { accepted, against, numbers, receiver, textsOf } = require('../../support/receiver');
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

test('a proxy is used, without a warning, unless NO_PROXY names the host', async (folder) => {
  const proxy = await receiver();
  let tunnels = 0;
  proxy.server.on('connect', async ({ url }, client) => {
    tunnels++;
    const upstream = net.connect(Number(url.split(':')[1]), '127.0.0.1');
    for (const socket of [client, upstream]) socket.on('error', () => {});
    await once(upstream, 'connect');
    client.write('HTTP/1.1 200 OK\r\n\r\n');
    client.pipe(upstream).pipe(client);
  });
  const script = `echo 1 | ${SEND}; echo 2 | NO_PROXY=127.0.0.1 ${SEND}`;
  const { stderr, requests } = await against(undefined, script, folder, {
    HTTP_PROXY: `http://127.0.0.1:${proxy.port}`,
  });
  proxy.close();
  assert.deepEqual([stderr, textsOf(requests), tunnels], ['', ['1', '2'], 1]);
});

test('HTTPS goes to HTTPS_PROXY', async (folder) => {
  const proxy = await receiver();
  proxy.server.on('connect', ({ url }, client) => {
    // The kill resets the connection if the answer is still unread.
    client.on('error', () => {});
    fs.writeFileSync(`${folder}/asked`, url);
    client.end('HTTP/1.1 403 Forbidden\r\n\r\n');
  });
  const script = `echo 1 | allor-watch -q --to webhook:https://127.0.0.1:${proxy.port} & await test -s asked
    kill -9 $!; cat asked`;
  const { stdout } = await against(undefined, script, folder, {
    HTTPS_PROXY: `http://127.0.0.1:${proxy.port}`,
  });
  proxy.close();
  assert.equal(stdout, `127.0.0.1:${proxy.port}`);
});

test.run();
