// What follows a message that fails.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const {
  accepted,
  against,
  certificateIn,
  DIRECT,
  numbers,
  receiver,
  textsOf,
} = require('../../support/receiver');
const { sh } = require('../../support/shell');
const { suite } = require('../../support/suite');
const { Retries, retryAfterMs, runProgram } = require('../../support/watch-internals');

const test = suite('failed messages');
const SEND = 'allor-watch -q --to "webhook:$URL"';

test('HTTP 413 splits the batch, and drops only a record that is too large by itself', async (folder) => {
  const answer = ({ body }) => ({ status: body.length > 5000 ? 413 : 200 });
  const script = `{ seq 150; printf '%06000d\\n' 0; seq 151 300; } >f; ${SEND} --once f`;
  const { status, stderr, requests } = await against(answer, script, folder);
  assert.deepEqual([status, textsOf(requests)], [2, numbers(300)]);
  assert.match(stderr, /^allor-watch: webhook: dropped 1: .*HTTP 413: ok\n.*takes messages again\n$/);
  assert.ok(requests.length < 60, `${requests.length} requests`);
});

test('a notice that is too large arrives without its samples', async (folder) => {
  const answer = ({ body }) => ({ status: body.length > 5000 ? 413 : 200 });
  const { status, requests } = await against(
    answer,
    `printf '%06000d\\n' 0 | ${SEND} --alert name=n`,
    folder,
  );
  const [{ name, records }] = accepted(requests)[0].json.alerts;
  assert.deepEqual([status, name, records], [0, 'n', []]);
});

test('after 401, 403 or 404 the next call waits, and the records meanwhile are queued', async (folder) => {
  const script = `n=0; until [ -e up ]; do echo $((++n)); sleep 0.01; done | tee all | ${SEND}`;
  const answer = (_, index) => {
    if (index === 3) fs.writeFileSync(`${folder}/up`, '');
    return { status: [401, 403, 404][index] };
  };
  const { status, requests } = await against(answer, script, folder);
  for (const [index, least] of [500, 1000, 2000].entries())
    assert.ok(requests[index + 1].at - requests[index].at >= least - 5, `wait ${index}`);
  const sent = requests.flatMap(({ json }) => json.records.map(({ text }) => `${text}\n`));
  assert.deepEqual([status, sent.join('')], [2, fs.readFileSync(`${folder}/all`, 'utf8')]);
});

test("a destination's retry adds HTTP statuses and exit statuses", async (folder) => {
  fs.writeFileSync(
    `${folder}/c.yaml`,
    `sources: { a: { files: "-" } }
rules: { r: { to: [w, e] } }
destinations:
  w: { kind: webhook, url: "\${URL}", retry: [7, 404] }
  e: { kind: exec, command: "[ -e tried ] && exec cat; touch tried; exit 7", retry: 7, format: text }`,
  );
  const answer = (_, index) => ({ status: index === 0 ? 404 : 200 });
  const { status, stdout, requests } = await against(answer, 'echo x | allor-watch --config c.yaml', folder);
  assert.deepEqual([status, stdout, textsOf(requests)], [0, 'x\n', ['x']]);
});

test("a command's status 75 is tried again and again, a signal five times, and no other status", async (folder) => {
  const retriesAfter = async (command) => {
    const outcome = await runProgram(['/bin/sh', '-c', command], '', folder, new AbortController().signal);
    const retries = new Retries();
    return numbers(20).filter(() => retries.shouldRetry(outcome, [])).length;
  };
  const commands = ['exit 75', 'kill -9 $$', 'exit 129', 'exit 128', 'exit 1'];
  assert.deepEqual(await Promise.all(commands.map(retriesAfter)), [20, 5, 5, 0, 0]);
});

test('a Retry-After is read as UTC in each of its forms', () => {
  const [day, date, month, year, time] = new Date(Date.now() + 100_000).toUTCString().split(/,? /);
  const zone = process.env.TZ;
  process.env.TZ = 'Asia/Tokyo';
  const waits = [
    '100',
    `${day}, ${date} ${month} ${year} ${time} GMT`,
    `${day} ${month} ${date.replace(/^0/, ' ')} ${time} ${year}`,
  ].map(retryAfterMs);
  if (zone === undefined) delete process.env.TZ;
  else process.env.TZ = zone;
  for (const ms of waits) assert.ok(ms > 90_000 && ms <= 100_000, String(waits));
});

test('an error about a private CA names NODE_EXTRA_CA_CERTS', ['openssl'], async (folder) => {
  const { url, close } = await receiver(undefined, certificateIn(folder));
  const { stdout } = await sh(`echo x | ${SEND} 2>e & await test -s e; kill -9 $!; cat e`, folder, {
    ...DIRECT,
    URL: url,
  });
  close();
  assert.match(stdout, /certificate; .*NODE_EXTRA_CA_CERTS; trying again/);
});

test.run();
