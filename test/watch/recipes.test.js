// Runs the blocks of docs/alert-recipes.md, with /var moved into the test's folder.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { read } = require('../docs/pages');
const chats = require('../support/chats');
const { againstSmtp } = require('../support/mail');
const { against } = require('../support/receiver');
const { suite } = require('../support/suite');

const test = suite('recipes');
const SECTIONS = read('docs/alert-recipes.md').split(/^## /m).slice(1);

/**
 * Writes the files, and gives the start of a script in which `recipe` runs the section's command. A command
 * that follows its logs gets `--from-start`, so that the test need not guess when it has opened them.
 */
function prepare(heading, folder, files) {
  const section = SECTIONS.find((each) => each.startsWith(heading));
  const block = (kind) =>
    new RegExp(`^\`\`\`${kind}\n(.*?)\n\`\`\``, 'ms').exec(section)?.[1].replaceAll('/var/', 'var/');
  for (const [name, text] of Object.entries({
    ...files,
    'var/lib/allor-watch/c.yaml': block('yaml') ?? '',
  })) {
    fs.mkdirSync(path.join(folder, path.dirname(name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), text);
  }
  const command = block('sh');
  return `recipe() { ${command.includes('--once') ? command : `exec ${command} --from-start`}; }\n`;
}

const lines = (count, lineOf) => Array.from({ length: count }, (_, index) => `${lineOf(index)}\n`).join('');
const hoursAgo = (hours) => new Date(Date.now() - hours * 3_600_000).toISOString();
const UNTIL_SENT = 'recipe & await test -s seen; kill $!; wait $!';

test('5xx in nginx: ten failed requests are one message, and other statuses do not count', async (folder) => {
  const request = (index) =>
    `192.0.2.1 - - [02/Mar/2026:10:00:${10 + index} +0000] "GET /500/${index} HTTP/1.1" ${index % 2 ? 502 : 200} 512 "-" "curl"`;
  const start = prepare('5xx', folder, { 'var/log/nginx/access.log': lines(20, request) });
  const slack = chats.slack();
  const { status } = await against(slack, `${start} SLACK_HOOK=$URL; ${UNTIL_SENT}`, folder);
  assert.equal(status, 0);
  assert.match(
    slack.messages[0],
    /^FIRING 5xx: 10 records within 1m \(on .*, from var\/log\/nginx\/access.log\)(\n {2}.*" 502 .*){5}/,
  );
  assert.match(slack.messages[0], /GET \/500\/19 /);
});

test("failed logins: five from one address fire, whatever the user's name says", async (folder) => {
  const failure = (user, ip) =>
    `Mar  2 10:00:00 web sshd[7]: Failed password for ${user} from ${ip} port 4242 ssh2`;
  const log =
    lines(9, (index) => failure('root', `192.0.2.${10 + index}`)) +
    lines(5, () => 'Mar  2 10:00:00 web sshd[7]: Accepted password for ann from 192.0.2.2 port 4242 ssh2') +
    lines(5, () => failure('invalid user x from 192.0.2.1 port 1 ssh2', '192.0.2.7'));
  const start = prepare('Failed logins', folder, { 'var/log/auth.log': log });
  const telegram = chats.telegram();
  await against(telegram, `${start} TELEGRAM_URL="$URL&chat_id=5"; ${UNTIL_SENT}`, folder);
  assert.deepEqual(telegram.messages.join().match(/ip=\S+ \d+ records within/g), [
    'ip=192.0.2.7: 5 records within',
  ]);
});

test(
  'a daily mail: it has the new errors with their traces, through a rotation',
  ['aiosmtpd'],
  async (folder) => {
    const start = prepare('A daily mail', folder, {
      'var/log/app/a.log': '2026-03-01 10:00:00 ERROR history\n',
    });
    const script = `${start} recipe; (cd var/log/app
      printf '%s\\n' '2026-03-02 10:00:00 ERROR one' '  at trace' '2026-03-02 10:00:01 INFO fine' >>a.log
      mv a.log a.log.1; echo '2026-03-02 11:00:00 FATAL two' >a.log; echo '2026-03-02 11:00:00 ERROR x' >a.debug.log)
    recipe; recipe`;
    const { status, stderr, mails } = await againstSmtp({}, script, folder);
    assert.deepEqual(
      [status, stderr, mails.map(({ to, text }) => [to, text])],
      [0, '', [[['root'], '2026-03-02 10:00:00 ERROR one\n  at trace\n2026-03-02 11:00:00 FATAL two\n']]],
    );
  },
);

test("pod logs: each distinct error of the namespace is one alert, with its pod's log and its trace", async (folder) => {
  const wrapped = (...texts) => lines(texts.length, (index) => `${hoursAgo(0)} stderr F ${texts[index]}`);
  const start = prepare('Kubernetes', folder, {
    'var/log/pods/shop_api-1_a1/api/0.log': wrapped(
      'ERROR order 17 failed',
      '  at pay',
      'ERROR order 18 failed',
      'INFO fine',
    ),
    'var/log/pods/other_db-1_b2/db/0.log': wrapped('ERROR elsewhere', 'INFO fine'),
  });
  const { requests } = await against(undefined, `${start} ALERTMANAGER_URL=$URL; ${UNTIL_SENT}`, folder);
  const [{ labels, annotations }, ...others] = requests.flatMap(({ json }) => json);
  assert.deepEqual([labels, others], [{ alertname: 'errors', template: 'order * failed' }, []]);
  assert.equal(annotations.source, 'var/log/pods/shop_api-1_a1/api/0.log');
  assert.match(annotations.description, /order 17 failed\n.* {2}at pay$/);
});

test('pod logs through kubectl: a pod that is replaced is read too', async (folder) => {
  const kubectl = `#!/bin/sh
case "$*" in
  get*) [ -e replaced ] && echo pod/new || echo pod/old ;;
  logs*pod/old) touch replaced ;;
  logs*pod/new) echo 'ERROR disk full'; exec sleep 60 ;;
esac`;
  prepare('Kubernetes', folder, { 'bin/kubectl': kubectl });
  const script = `chmod +x bin/kubectl; export PATH=$PWD/bin:$PATH ALERTMANAGER_URL=$URL
    recipe() { exec allor-watch --config var/lib/allor-watch/c.yaml; }; ${UNTIL_SENT}`;
  const { requests } = await against(undefined, script, folder);
  assert.deepEqual(requests[0].json[0].labels, { alertname: 'errors', template: 'disk full' });
});

test(
  'a heartbeat: one mail when the backup is late, and one when it has finished',
  ['aiosmtpd'],
  async (folder) => {
    const log = `${hoursAgo(27)} backup finished\n${hoursAgo(3)} backup started\n`;
    const start = prepare('A heartbeat', folder, { 'var/log/backup.log': log });
    const script = `${start} recipe; recipe; echo '${hoursAgo(0)} backup finished' >>var/log/backup.log; recipe; recipe`;
    const { mails } = await againstSmtp({}, script, folder);
    assert.deepEqual(
      mails.map(({ subject }) => subject.replace(/^\[.*\] /, '')),
      ['FIRING backup', 'RESOLVED backup'],
    );
  },
);

test.run();
