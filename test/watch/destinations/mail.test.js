const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const { againstSmtp } = require('../../support/mail');
const { certificateIn } = require('../../support/receiver');
const { sh } = require('../../support/shell');
const { suite } = require('../../support/suite');
const { smtpOptionsOf } = require('../../support/watch-internals');

const test = suite('mail');
const HOST = os.hostname();
const SEND = 'allor-watch -q --to mail:ops@example.org';
const SMTP = ['aiosmtpd'];
const TLS = ['aiosmtpd', 'openssl'];
const LOGIN = 'export ALLOR_WATCH_SMTP=smtp://ann:p%40ss-word@$AT;';

test(
  'a notice goes over STARTTLS with a password, and names the machine and the source',
  TLS,
  async (folder) => {
    const certificate = certificateIn(folder);
    const script = `${LOGIN} echo 'OOM é' >app.log
    NODE_EXTRA_CA_CERTS=${certificate.certFile} ${SEND} --once app.log --alert pattern=OOM`;
    const { status, mails } = await againstSmtp({ certificate, password: 'p@ss-word' }, script, folder);
    const [{ head, headers, ...mail }] = mails;
    assert.deepEqual([status, mails.length], [0, 1]);
    assert.deepEqual(mail, {
      from: `allor-watch@${HOST}`,
      to: ['ops@example.org'],
      subject: `[${HOST}] FIRING OOM`,
      text: `FIRING OOM: 1 record within 1m (on ${HOST}, from app.log)\n  OOM é\n`,
      isEncrypted: true,
      isLoggedIn: true,
      reply: '250 OK',
    });
    assert.match(head, /^Content-Type: text\/plain/m);
    assert.match(head, /^To: ops@example.org/m);
  },
);

test('a server with an unknown CA gets no password, and the remedy is named', TLS, async (folder) => {
  const script = `${LOGIN} echo x | ${SEND} 2>e & await test -s e; kill -9 $!; cat e`;
  const { stdout, mails } = await againstSmtp(
    { certificate: certificateIn(folder), password: 'p@ss-word' },
    script,
    folder,
  );
  assert.match(stdout, /^allor-watch: mail: 127.0.0.1:\d+: .*NODE_EXTRA_CA_CERTS; trying again\n$/);
  assert.deepEqual(mails, []);
});

test('a wrong password is reported, and is not shown', SMTP, async (folder) => {
  const { status, stderr } = await againstSmtp({ password: 'other' }, `${LOGIN} echo x | ${SEND}`, folder);
  assert.equal(status, 2);
  assert.match(stderr, /^(?!.*ss-word).*dropped 1: .*535/);
});

test('a password needs TLS except on loopback, whatever the URL asks for', () => {
  const needsTls = (url) => {
    const { requireTLS, ignoreTLS, opportunisticTLS } = smtpOptionsOf(url);
    return Boolean(requireTLS && !ignoreTLS && !opportunisticTLS);
  };
  const far = ['mail.example.org', '192.0.2.1', '127.0.0.1.example.org', '[2001:db8::1]'];
  const query = '?requireTLS=false&ignoreTLS=true&opportunisticTLS=true';
  for (const host of far)
    assert.ok(needsTls(`smtp://a:b@${host}`) && needsTls(`smtp://a:b@${host}${query}`), host);
  for (const host of ['localhost', '127.0.0.1', '127.1.2.3', '[::1]'])
    assert.ok(!needsTls(`smtp://a:b@${host}`), host);
  assert.ok(needsTls('smtp://a:b@localhost?requireTLS=true'));
  assert.deepEqual(
    ['smtp://h', 'smtp://a:b@h', 'smtps://a:b@h', 'smtp://h:26'].map((url) => smtpOptionsOf(url).port),
    [25, 587, 465, 26],
  );
});

test('log text with line breaks and header names stays text', SMTP, async (folder) => {
  const key = 'a\r\nBcc: x@example.org\r\n\r\n=?utf-8?q?=0ACc:_y?= é';
  fs.writeFileSync(
    `${folder}/f`,
    `${JSON.stringify({ k: key })}\n.\nTo: z@example.org\rBcc: z@example.org\n`,
  );
  const script = `${SEND} --once f --alert name=n,where=k,by=k; ${SEND} --once f`;
  const { mails } = await againstSmtp({}, script, folder);
  assert.equal(mails.length, 2);
  for (const { to, headers, head } of mails) {
    assert.deepEqual([to, headers.filter((name) => /^(to|b?cc)$/.test(name))], [['ops@example.org'], ['to']]);
    assert.doesNotMatch(head, /Bcc:|x@example|=0ACc/);
  }
  assert.equal(mails[0].subject, `[${HOST}] FIRING n: ${key.replaceAll('\r\n', '\\x0d\\n')}`);
  assert.equal(mails[1].subject, `[${HOST}] 3 records from f`);
  assert.match(mails[1].text, /\n\.\nTo: z@example.org\\x0dBcc: z@example.org\n$/);
});

test('4xx is tried again without waiting for the minute, and 5xx drops the mail', SMTP, async (folder) => {
  const script = `(echo 1; await grep -q 250 seen) | ${SEND} && echo 2 | ${SEND}`;
  const replies = ['451 later', '250 OK', '554 spam'];
  const { status, stderr, mails } = await againstSmtp({ replies }, script, folder);
  assert.deepEqual([status, mails.map(({ text }) => text)], [2, ['1\n', '1\n', '2\n']]);
  assert.match(stderr, /451 later; trying again\n.*takes messages again\n.*dropped 1: .*554 spam\n$/);
});

test('a recipient who is refused is reported, and the others get the mail', SMTP, async (folder) => {
  const { status, stderr, mails } = await againstSmtp(
    {},
    'echo x | allor-watch -q --to "mail:root, nobody@example.org"',
    folder,
  );
  assert.deepEqual([status, mails.map(({ to }) => to)], [2, [['root']]]);
  assert.match(stderr, /not every recipient got it: .*550 no such user/);
});

test('one mail goes in a minute, and what waits at the end goes at once', SMTP, async (folder) => {
  // Each line is printed, and so has been queued, before the next is written.
  const script = `say() { for line; do echo $line; await grep -qx $line o; done; }
    (say 1; await test -s seen; say 2 3; await test -s pid; kill -USR2 $(cat pid)
      await '[ $(wc -l <seen) = 2 ]'; say 4 5) |
    node -r $ROOT/test/support/minute.js $ROOT/bin/allor-watch.js --to mail:root >o & echo $! >pid; wait $!`;
  const { status, mails } = await againstSmtp({}, script, folder);
  assert.deepEqual([status, mails.map(({ text }) => text)], [0, ['1\n', '2\n3\n', '4\n5\n']]);
});

test('a short run with --once sends one mail, and a long backlog loses nothing', SMTP, async (folder) => {
  const script = `echo a >a; echo b >b; ${SEND} --once a b; seq 25000 >f; ${SEND} --once f`;
  const { status, mails } = await againstSmtp({}, script, folder);
  assert.deepEqual([status, mails[0].subject], [0, `[${HOST}] 2 records from a, and 1 other source`]);
  assert.equal(
    mails
      .slice(1)
      .map(({ text }) => text)
      .join(''),
    fs.readFileSync(`${folder}/f`, 'utf8'),
  );
});

test("a config's smtp, from and prefix hold", SMTP, async (folder) => {
  const script = `cat >c.yaml <<END
sources: { a: { files: "-" } }
rules: { r: { to: m } }
destinations:
  m: { kind: mail, target: root, smtp: "smtp://$AT", from: "Logs <logs@example.org>", prefix: "prod: " }
END
    echo x | ALLOR_WATCH_SMTP= allor-watch --config c.yaml`;
  const [{ from, head, subject }] = (await againstSmtp({}, script, folder)).mails;
  assert.deepEqual([from, subject], ['logs@example.org', 'prod: 1 record from stdin']);
  assert.match(head, /^From: Logs <logs@example.org>/m);
});

test('without a server, sendmail gets the mail and a bare name, and its status 75 is tried again', async (folder) => {
  const sendmail = '#!/bin/sh\n[ -e tried ] || { touch tried; exit 75; }\necho "$*"; cat\n';
  fs.writeFileSync(`${folder}/sendmail`, sendmail, { mode: 0o755 });
  const { status, stdout } = await sh('echo x | PATH=$PWD:$PATH allor-watch -q --to mail:root', folder, {
    ALLOR_WATCH_SMTP: undefined,
  });
  assert.deepEqual([status, stdout.split('\n')[0]], [0, `-i -f allor-watch@${HOST} root`]);
  assert.match(stdout, /^To: <root>\n[^\r]*\n\nx\n$/m);
});

test.example('no child process gets the variable, not even that of a plugin', {
  run: `echo 'export default { filters: { f: () => () => !console.log(exec("env").includes("SMTP")) } };
      import { execSync as exec } from "node:child_process";' >p.mjs
    ALLOR_WATCH_SMTP=smtp://127.0.0.1 allor-watch --plugin p.mjs --filter f -q \\
      --to 'exec:jq -r ".records[].text"; env | grep SMTP; true' -- sh -c 'echo "[$ALLOR_WATCH_SMTP]"'`,
  prints: "echo false; echo '[]'",
});

test.example('nodemailer is loaded only to send a mail', {
  run: `echo 'process.on("exit", () => console.log(/nodemailer/.test(Object.keys(require.cache))))' >hook.cjs
    ALLOR_WATCH_SMTP=smtp://127.0.0.1 node -r ./hook.cjs $ROOT/bin/allor-watch.js --once nums --only x --to mail:root`,
  prints: 'echo false',
});

for (const [run, says] of [
  ['allor-watch --to mail:', /mail needs an address/],
  ['allor-watch --to mail:-oQ', /mail needs an address/],
  ['allor-watch --to mail:smtp://a:SECRET@127.0.0.1', /^(?!.*SECRET).*mail needs an address/],
  [
    'ALLOR_WATCH_SMTP=a:SECRET@127.0.0.1 allor-watch --to mail:root',
    /^(?!.*SECRET).*ALLOR_WATCH_SMTP must be a URL/,
  ],
  [
    'node=$(command -v node); PATH=. $node $ROOT/bin/allor-watch.js --to mail:root',
    /needs an SMTP URL .* or sendmail/,
  ],
]) {
  test.example(`${run} is refused`, { run, says });
}

test.run();
