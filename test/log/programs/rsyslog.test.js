const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { sh } = require('../../support/shell');
const { suite } = require('../../support/suite');
const { logAt, nextSecond, serving, ZONE } = require('./written');

const test = suite('logs that rsyslog wrote');

/** Its own templates: RFC 3164 as in a file, Debian's default with ISO stamps, and RFC 5424. */
const TEMPLATES = {
  traditional: 'TraditionalFileFormat',
  iso: 'FileFormat',
  rfc5424: 'SyslogProtocol23Format',
};

const configIn = (folder) => `
global(workDirectory="${folder}" localHostname="PST")
module(load="imuxsock" sysSock.use="off")
input(type="imuxsock" socket="${folder}/socket")
${Object.entries(TEMPLATES)
  .map(
    ([name, template]) => `action(type="omfile" file="${folder}/${name}.log" template="RSYSLOG_${template}")`,
  )
  .join('\n')}`;

test(
  'its three formats are read by time, field and level, from a host named like a zone',
  ['rsyslogd', 'logger'],
  async (folder) => {
    const logs = Object.keys(TEMPLATES).map((name) => logAt(folder, `${name}.log`));
    const [traditional, iso, rfc5424] = logs;
    const send = async (args) => assert.equal((await sh(`logger --socket socket ${args}`, folder)).status, 0);
    const allHave = (mark) => () => logs.every((log) => log.text().includes(mark));
    fs.writeFileSync(path.join(folder, 'rsyslog.conf'), configIn(folder));
    const command = ['rsyslogd', '-n', '-i', 'NONE', '-f', path.join(folder, 'rsyslog.conf')];
    const moment = await serving(command, { folder }, async ({ until }) => {
      await until(() => fs.existsSync(path.join(folder, 'socket')));
      await send("--tag sshd --id=4000001 -p auth.info 'Failed password user=ann mark-1'");
      await send("--tag backup -p user.info 'ERROR disk full mark-2'");
      await until(allHave('mark-2'));
      const second = await nextSecond();
      await send(`--tag shop -p user.info '{"level":"warn","status":503,"msg":"slow mark-3"}'`);
      await send("--tag postfix/smtpd -p mail.err 'lost the connection at 2020-01-01 00:00:00 mark-4'");
      await until(allHave('mark-4'));
      return second;
    });

    for (const log of logs) {
      for (const [where, wanted] of [
        ['host=PST', '1 2 3 4'],
        ['program=sshd', '1'],
        ['pid=4000001', '1'],
        ['user=ann', '1'],
        ['status>=500', '3'],
        ['level=warn', '3'],
        ['message~^Failed', '1'],
      ]) {
        assert.equal(await log.marks({ where }), wanted, `${where} in ${log.text()}`);
      }
    }
    // Only RFC 5424 has the priority.
    for (const log of logs)
      assert.equal(await log.marks({ where: 'level>=error' }), log === rfc5424 ? '2 4' : '2');
    await traditional.checkDivision(moment, ['1 2', '3 4'], ZONE);
    for (const log of [iso, rfc5424]) await log.checkDivision(moment, ['1 2', '3 4'], 'Asia/Tokyo');
  },
);

test.run();
