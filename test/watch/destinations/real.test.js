// Against the real Alertmanager and the real `webhook`, on 127.0.0.1.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { DIRECT, freePort } = require('../../support/receiver');
const { sh } = require('../../support/shell');
const { suite } = require('../../support/suite');

const test = suite('real receivers');

test(
  'an alert fires in Alertmanager with its labels, and is held there for six minutes after it resolves',
  ['prometheus-alertmanager', 'curl'],
  async (folder) => {
    fs.writeFileSync(`${folder}/am.yaml`, 'route: { receiver: none }\nreceivers: [{ name: none }]\n');
    const script = `
    prometheus-alertmanager --config.file=am.yaml --storage.path=data --cluster.listen-address= \\
      --web.listen-address=$AT >log 2>&1 &
    trap "kill $!" EXIT; await curl -sf $AT/-/ready >/dev/null
    (echo '{"user":{"id":"ann"},"m":"OOM"}'; await grep -q RESOLVED e) |
      allor-watch -q --alert pattern=OOM,by=user.id,window=100ms --to alertmanager:http://$AT 2>e &&
      curl -s $AT/api/v2/alerts`;
    const { stdout, stderr } = await sh(script, folder, { ...DIRECT, AT: `127.0.0.1:${await freePort()}` });
    const [{ labels, startsAt, endsAt, status }] = JSON.parse(stdout);
    assert.deepEqual([labels, status.state], [{ alertname: 'OOM', user_id: 'ann' }, 'active'], stderr);
    assert.ok(Date.parse(endsAt) - Date.parse(startsAt) >= 360_000, stdout);
  },
);

test('`webhook` accepts the signature, and no other', ['webhook', 'curl'], async (folder) => {
  const hook = {
    id: 'logs',
    'execute-command': '/bin/mkdir',
    'command-working-directory': folder,
    'include-command-output-in-response': true,
    'pass-arguments-to-command': [{ source: 'payload', name: 'records.0.text' }],
    'trigger-rule': {
      match: {
        type: 'payload-hmac-sha256',
        secret: 'right',
        parameter: { source: 'header', name: 'X-Signature' },
      },
    },
  };
  fs.writeFileSync(`${folder}/hooks.json`, JSON.stringify([hook]));
  const script = `
    webhook -hooks hooks.json -ip 127.0.0.1 -port $PORT >log 2>&1 &
    trap "kill $!" EXIT; await curl -sf 127.0.0.1:$PORT >/dev/null
    for secret in right ''; do
      echo "got-é$secret" | ALLOR_WATCH_SECRET=$secret \\
        allor-watch -q --to webhook:http://127.0.0.1:$PORT/hooks/logs
    done; ls -d got-*`;
  const { stdout, stderr } = await sh(script, folder, { ...DIRECT, PORT: await freePort() });
  assert.equal(stdout, 'got-éright\n', stderr);
});

test.run();
