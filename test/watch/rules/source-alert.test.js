const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const { against } = require('../../support/receiver');
const { sh } = require('../../support/shell');
const { suite } = require('../../support/suite');
const { isOwnNotice, messageOf, SourceAlert } = require('../../support/watch-internals');

const test = suite('the alert for a failing source');
const SECOND = 1000;
const failing = (seconds) => [
  { origin: 'app', source: 'app.log', problem: 'no\nluck', sinceMs: seconds * SECOND },
];
const messagesAt = (alert, seconds, failures, isLast = false) =>
  alert.update(failures, seconds * SECOND, isLast).map(([, { message }]) => message);

test('it fires after a minute, reminds after fifteen, and resolves when the source works', () => {
  const alert = new SourceAlert();
  const steps = [
    [0, failing(0)],
    [59, failing(59)],
    [60, failing(60)],
    [959, failing(959)],
    [960, failing(960)],
    [961, []],
    [962, []],
  ];
  assert.deepEqual(
    steps.map(([seconds, failures]) => messagesAt(alert, seconds, failures).join()),
    [
      '',
      '',
      'FIRING source failing: source=app.log: no luck; failing for 1m',
      '',
      'FIRING source failing: source=app.log: no luck; failing for 16m',
      'RESOLVED source failing: source=app.log: it works again',
      '',
    ],
  );
});

test('a failure that ends within the minute says nothing, and the next one starts anew', () => {
  const alert = new SourceAlert();
  const steps = [
    [0, failing(0)],
    [50, []],
    [55, failing(0)],
    [100, failing(45)],
  ];
  assert.deepEqual(
    steps.flatMap(([seconds, failures]) => messagesAt(alert, seconds, failures)),
    [],
  );
});

test('after a restart, a command gets a moment to fail again before it counts as working', () => {
  const before = new SourceAlert();
  messagesAt(before, 60, failing(60));
  const [stillFailing, mended] = [new SourceAlert(), new SourceAlert()];
  for (const alert of [stillFailing, mended]) {
    alert.restore(JSON.parse(JSON.stringify(before.save())));
    assert.deepEqual(messagesAt(alert, 100, []), []);
  }
  assert.deepEqual(
    [messagesAt(stillFailing, 101, failing(0)), messagesAt(stillFailing, 120, failing(19))],
    [[], []],
  );
  assert.match(messagesAt(mended, 110, []).join(), /^RESOLVED/);
});

test("every new wording is recognised as allor-watch's own", () => {
  const alert = new SourceAlert();
  const change = (kind) => ({ kind, count: 0, firing: {} });
  const messages = [
    ...messagesAt(alert, 60, failing(60)),
    ...messagesAt(alert, 61, []),
    messageOf('n', { absent: '1m', by: 'source' }, 'a', change('gone')),
    messageOf('n', { resolve: 'up' }, null, change('resolved')),
  ];
  assert.deepEqual(
    messages.map((message) => isOwnNotice(`allor-watch: ${message}\n`)),
    [true, true, true, true],
  );
});

test("it goes only to the destinations of that source's alerts, with its labels, through restarts", async (folder) => {
  fs.writeFileSync(
    `${folder}/c.yaml`,
    `sources: { api: { command: "echo >>runs; [ -e up ] || exit 3" }, other: { files: "-" } }
destinations:
  am: { kind: alertmanager, url: "\${URL}" }
  records: { kind: file, path: records }
  others: { kind: file, path: others }
rules:
  oom: { sources: api, only: OOM, threshold: 1, to: am }
  again: { sources: api, only: OOM, threshold: 2, to: am }
  all: { to: records }
  elsewhere: { sources: other, threshold: 1, to: others }`,
  );
  const script = `mkfifo p; node -r $ROOT/test/support/minute.js $ROOT/bin/allor-watch.js --config c.yaml <>p 2>e &
    await grep -q status e; kill -USR2 $!; await test -s seen; touch up; await grep -q RESOLVED e; kill $!; wait $!
    cat records others`;
  const { status, stdout, requests } = await against(undefined, script, folder);
  const alerts = requests.flatMap(({ json }) => json);
  assert.deepEqual([status, stdout], [0, '']);
  assert.deepEqual(alerts[0].labels, { alertname: 'source failing', source: 'api', host: os.hostname() });
  assert.deepEqual([alerts[0].endsAt, alerts.filter(({ endsAt }) => endsAt).length], [undefined, 1]);
});

test('from cron, the minute spans runs', async (folder) => {
  const cron = async (before = '') => {
    const { stderr } = await sh(`${before} allor-watch -q --once --state s f --alert pattern=OOM`, folder);
    return stderr.match(/(FIRING|RESOLVED)(?= source failing)/g);
  };
  assert.equal(await cron(), null);
  const state = JSON.parse(fs.readFileSync(`${folder}/s`));
  state.failures[0].failingSince -= 60 * SECOND;
  fs.writeFileSync(`${folder}/s`, JSON.stringify(state));
  assert.deepEqual([await cron(), await cron(), await cron('touch f;')], [['FIRING'], null, ['RESOLVED']]);
});

test.run();
