// What Alertmanager is sent. scripts/alertmanager.mjs shows that the real one passes it on.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const { against } = require('../../support/receiver');
const { suite } = require('../../support/suite');
const { FirstDeliveries } = require('../../support/watch-internals');

const test = suite('Alertmanager');
const SEND = 'allor-watch -q --to "alertmanager:$URL" --alert pattern=OOM,window=10s';
const SIX_MINUTES = 360_000;

/** The alerts that a script sends, with their times as numbers, and the time before and after it. */
async function sent(script, folder) {
  const before = Date.now();
  const { requests } = await against(undefined, script, folder);
  const alerts = requests
    .flatMap(({ json }) => json)
    .map((alert) => ({
      ...alert,
      startsAt: Date.parse(alert.startsAt),
      endsAt: alert.endsAt && Date.parse(alert.endsAt),
    }));
  return { alerts, before, after: Date.now() };
}

function assertBetween(low, value, high) {
  assert.ok(low <= value && value <= high, `${value} is not from ${low} to ${high}`);
}

test('an alert that resolves at once ends six minutes after its delivery', async (folder) => {
  fs.writeFileSync(`${folder}/app.log`, '2020-03-02 10:00:00 OOM\n2020-03-02 10:01:00 fine\n');
  const { alerts, before, after } = await sent(`${SEND} --once app.log`, folder);
  assert.deepEqual([alerts.length, alerts[0].endsAt], [2, undefined]);
  assertBetween(before, alerts[1].endsAt - SIX_MINUTES, after);
  for (const { labels, annotations } of alerts)
    assert.deepEqual(
      [labels, annotations.host, annotations.source],
      [{ alertname: 'OOM' }, os.hostname(), 'app.log'],
    );
});

for (const [minutesAgo, minutesLeft] of [
  [2, 4],
  [60, 0],
]) {
  test(`--state keeps the first delivery, so ${minutesAgo} minutes later the end is ${minutesLeft} away`, async (folder) => {
    const cron = `${SEND} --once --state s app.log`;
    fs.writeFileSync(`${folder}/app.log`, `${new Date().toISOString()} OOM\n`);
    const first = await sent(`${cron}; ${cron}`, folder);
    const state = JSON.parse(fs.readFileSync(`${folder}/s`));
    assertBetween(first.before, state.firstDeliveries.alertmanager[0].deliveredAt, first.after);
    state.firstDeliveries.alertmanager[0].deliveredAt -= minutesAgo * 60_000;
    fs.writeFileSync(`${folder}/s`, JSON.stringify(state));
    fs.appendFileSync(`${folder}/app.log`, `${new Date(Date.now() + 60_000).toISOString()} fine\n`);
    const { alerts, after } = await sent(cron, folder);
    assertBetween(first.before, alerts[0].endsAt - minutesLeft * 60_000, after);
    assert.equal(alerts[0].annotations.source, 'app.log');
    assert.deepEqual(JSON.parse(fs.readFileSync(`${folder}/s`)).firstDeliveries, { alertmanager: [] });
  });
}

test('a later firing does not inherit the first delivery of one whose end was lost', () => {
  const deliveries = new FirstDeliveries();
  const notice = (since) => ({ name: 'n', key: null, state: 'firing', since: new Date(since).toISOString() });
  deliveries.restore([{ name: 'n', key: null, since: 5000, deliveredAt: 7 }]);
  deliveries.add([notice(5002)]);
  assert.deepEqual([deliveries.timeOf(notice(5001)), deliveries.timeOf(notice(9000))], [7, undefined]);
});

test('an alert never starts in the future', async (folder) => {
  fs.writeFileSync(`${folder}/f`, `${new Date(Date.now() + 8 * 3_600_000).toISOString()} OOM\n`);
  const { alerts, before, after } = await sent(`${SEND} --once f`, folder);
  assertBetween(before, alerts[0].startsAt, after);
});

test.run();
