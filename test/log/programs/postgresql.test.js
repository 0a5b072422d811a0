const assert = require('node:assert/strict');
const fs = require('node:fs');
const { sh } = require('../../support/shell');
const { suite } = require('../../support/suite');
const { logAt, nextSecond, serving, ZONE } = require('./written');

const test = suite('logs that PostgreSQL wrote');

/** Debian keeps the server out of the PATH. Version 15 is the first that writes JSON. */
const HOME = '/usr/lib/postgresql';
const VERSION = (fs.existsSync(HOME) ? fs.readdirSync(HOME) : []).findLast((name) => name >= 15) ?? 15;
const BIN = `${HOME}/${VERSION}/bin`;
/** It refuses to run as root, and wants a user that has a name. */
const AS_USER = process.getuid() === 0 ? 'setpriv --reuid nobody --regid nogroup --clear-groups' : 'env';

const settingsIn = (folder) => ({
  listen_addresses: '',
  unix_socket_directories: folder,
  fsync: 'off',
  shared_buffers: '1MB',
  logging_collector: 'on',
  log_destination: 'stderr,jsonlog',
  log_directory: folder,
  log_filename: 'server.log',
  log_timezone: ZONE,
  log_line_prefix: '%m [%p] %quser=%u,db=%d,app=%a ',
});

test(
  'its log is read by time, field, level and record, as text and as JSON',
  [`${BIN}/postgres`],
  async (folder) => {
    const run = async (command) => {
      const { status, stderr } = await sh(command, folder);
      assert.equal(status, 0, stderr);
    };
    const query = (sql, database = 'postgres') =>
      sh(`${BIN}/psql -X -h "$PWD" -U ann -d ${database} -c "${sql}"`, folder);
    const [text, json] = ['server.log', 'server.json'].map((name) => logAt(folder, name));
    const bothHave = (mark) => () => text.text().includes(mark) && json.text().includes(mark);
    fs.chmodSync(folder, 0o777);
    await run(`${AS_USER} ${BIN}/initdb --no-sync --auth trust --locale C --username ann data`);
    const settings = Object.entries(settingsIn(folder)).map(([name, value]) => `--${name}=${value}`);
    const command = [...AS_USER.split(' '), `${BIN}/postgres`, '-D', 'data', ...settings];
    const moment = await serving(command, { folder, signal: 'SIGINT' }, async ({ until }) => {
      await until(async () => (await query('CREATE TABLE t (id text PRIMARY KEY)')).status === 0);
      await query("DO 'BEGIN RAISE LOG ''mark-1''; END'", 'template1');
      await query("INSERT INTO t\nVALUES ('2020-01-01 00:00:00'),\n('2020-01-01 00:00:00') -- mark-2");
      await until(bothHave('mark-2'));
      const second = await nextSecond();
      await query("DO 'BEGIN RAISE WARNING ''slow'' USING HINT = ''mark-3''; END'");
      await query('SELECT mark_4');
      await until(bothHave('mark_4'));
      return second;
    });

    for (const [log, database] of [
      [text, 'db'],
      [json, 'dbname'],
    ]) {
      for (const [where, wanted] of [
        ['level=info', '1'],
        ['level=warn', '3'],
        ['level>=error', '2 4'],
        [`${database}=template1`, '1'],
        ['user=ann', '1 2 3 4'],
        ['message~^duplicate key', '2'],
      ]) {
        assert.equal(await log.marks({ where, records: true }), wanted, `${where} in ${log.text()}`);
      }
      await log.checkDivision(moment, ['1 2', '3 4'], 'Asia/Tokyo');
    }
    // The lines of a statement inherit the level without --records too.
    assert.equal(await text.marks({ where: 'level>=error' }), '2 4');
  },
);

test.run();
