// What the routes that read the disk must never give.
const assert = require('node:assert/strict');
const { createHmac } = require('node:crypto');
const fs = require('node:fs');
const { crc32 } = require('node:zlib');
const { numbers } = require('../../support/receiver');
const { connect, serve, serving, TOKEN, until, withFiles } = require('../../support/served');
const { sh } = require('../../support/shell');
const { suite } = require('../../support/suite');

const test = suite('searching: what stays hidden');
const served = serving(test);

/** An id as the server would sign it. Anyone who has the token can make one. */
function forged(path, offset, line) {
  const body = Buffer.alloc(34);
  body[0] = 1;
  body.writeUInt32BE(crc32(path), 1);
  body.writeUIntBE(offset, 5, 6);
  body.writeUInt16BE(Buffer.byteLength(line), 11);
  body.writeUInt32BE(crc32(line), 13);
  const signature = createHmac('sha256', TOKEN).update('record id').update(body).digest().subarray(0, 9);
  return Buffer.concat([body, signature]).toString('base64url');
}

/** Everything that the routes and the stream give of a run, as one text. */
async function everythingFrom(server, id) {
  const routes = [
    'search?limit=1000',
    'search?only=SECRET',
    `context?id=${id}&before=9&after=9`,
    'top?field=k',
    'top?field=message',
  ];
  const answers = await Promise.all(routes.map((route) => server.json(`api/${route}`)));
  const download = await server.ask('api/text', { method: 'POST', body: { whole: true } });
  const client = await connect(server);
  for (const [serial, open] of ['end', 'start', { link: id, isContext: true }].entries()) {
    client.send({ token: TOKEN, open, serial, view: {}, count: { search: 'nothing=1' } });
    await until(() =>
      ['page', 'batch', 'counts'].every((type) => client.of(type).some((frame) => frame.serial === serial)),
    );
  }
  client.send({ top: 'k', view: {} });
  await until(() => client.of('top').length > 0 && client.of('counts').some(({ unknown }) => unknown));
  client.socket.close();
  return JSON.stringify([answers, await download.text(), client.frames]);
}

const PLUGIN = "export default { filters: { tidy: () => ({ text }) => !text.includes('SECRET') } };";
const LINES = 'k=shown 1\nk=SECRET SECRET=1\nk=shown 2\nk=SECRE';
for (const flags of [
  ['--exclude', 'SECRET'],
  ['--only', 'shown'],
  ['--where', 'k!=SECRET'],
  ['--plugin', './plugin.mjs', '--filter', 'tidy'],
])
  served(
    `a line that ${flags.at(-2)} hides, or may yet hide, comes back by no route`,
    (folder) => {
      fs.writeFileSync(`${folder}/plugin.mjs`, PLUGIN);
      return withFiles({ log: LINES }, ...flags)(folder);
    },
    async (server, folder) => {
      const { records, total } = await server.json('api/search');
      assert.equal(total, 2);
      assert.deepEqual(await server.around(records[0].id), ['k=shown 1', 'k=shown 2']);
      assert.doesNotMatch(await everythingFrom(server, records[0].id), /SECRE/);
      assert.equal(await server.around(forged(`${folder}/log`, 10, 'k=SECRET SECRET=1')), 404);
    },
  );

served(
  'neither a rotation, a skipped file nor a neighbour is searched, and no id leads to one',
  (folder) => {
    const hidden = ['logs/app.log', 'logs/app.debug.log', 'beside.log'].map((name) => [name, ['k=SECRET']]);
    withFiles(Object.fromEntries(hidden))(folder);
    return ['--skip', '*.debug.log', 'logs'];
  },
  async (server, folder) => {
    await server.holds(1);
    fs.renameSync(`${folder}/logs/app.log`, `${folder}/logs/app.log.1`);
    fs.writeFileSync(`${folder}/logs/app.log`, 'k=shown\n');
    await server.holds(2);
    const id = forged(`${folder}/logs/app.log`, 0, 'k=shown');
    assert.deepEqual(await server.around(id), ['k=shown']);
    assert.doesNotMatch(await everythingFrom(server, id), /SECRET/);
    for (const name of ['logs/app.log.1', 'logs/app.debug.log', 'beside.log'])
      assert.equal(await server.around(forged(`${folder}/${name}`, 0, 'k=SECRET')), 404, name);
  },
);

const RECORDS = ['2026-03-02T08:00:00Z one\n  at trace', '2026-03-02T08:00:01Z SECRET\n  at innocent'];
served(
  'an altered id leads nowhere, and a forged one into the middle of neither a line nor a record',
  withFiles({ log: RECORDS }, '--records', '--exclude', 'SECRET'),
  async (server, folder) => {
    const [{ id }] = await server.find({});
    const altered = [...id].map(
      (each, at) => id.slice(0, at) + (each === 'A' ? 'B' : 'A') + id.slice(at + 1),
    );
    for (const wrong of [...altered, id.slice(0, -1), `${id}A`, `${id}=`, '', '0', '../log'])
      assert.equal(await server.around(wrong), 404, wrong);
    const at = (text) => forged(`${folder}/log`, RECORDS.join('\n').indexOf(text), text);
    assert.equal(await server.around(at('one')), 404);
    assert.equal(await server.around(at('  at innocent')), 404);
    assert.deepEqual(await server.around(at('  at trace'), 0, 0), [RECORDS[0]]);
    assert.equal(await server.around(forged(`${folder}/log`, 2 ** 47, 'x')), 404);
  },
);

served('no route gives anything without the token', withFiles({ log: ['SECRET'] }), async (server) => {
  const [{ id }] = await server.find({});
  const requests = [
    ['search'],
    [`context?id=${id}`],
    ['top?field=message'],
    ['link', 'POST'],
    ['text', 'POST'],
  ];
  for (const [route, method] of requests)
    for (const Authorization of ['', 'Bearer wrong', `Bearer ${id}`])
      assert.equal((await server.ask(`api/${route}`, { method, headers: { Authorization } })).status, 401);
  for (const first of [{ open: 'start', count: {} }, { top: 'message' }, { more: 'earlier' }]) {
    const client = await connect(server, first);
    assert.deepEqual([await client.closed, client.frames], [4401, []]);
  }
});

served(
  'after a reload that brings a filter, a search that was begun before it goes no further',
  (folder) => {
    withFiles({ log: ['SECRET', ...numbers(400)], 'c.yaml': 'sources: { app: { files: log } }' })(folder);
    return ['--config', 'c.yaml'];
  },
  async (server, folder) => {
    const client = await connect(server, { token: TOKEN, open: 'end' });
    await until(() => client.of('page').length > 0);
    fs.appendFileSync(`${folder}/c.yaml`, '\nfilters: { exclude: SECRET }');
    process.kill(server.pid, 'SIGHUP');
    await until(async () => (await server.find({ only: 'SECRET' })).length === 0);
    client.send({ more: 'earlier' });
    await until(() => client.of('changed').length > 0);
    assert.doesNotMatch(JSON.stringify(client.frames), /SECRET/);
  },
);

const REPEATED = numbers(3000).flatMap((each) => [`request ${each}`, 'ok']);
test('an id outlives a restart with the same token and a trim, but not its record', async (folder) => {
  const args = withFiles({ log: REPEATED })(folder);
  const withServer = async (env, use) => {
    const server = await serve(args, folder, { env });
    await use(server).finally(server.stop);
  };
  let id;
  await withServer({}, async (server) => {
    [{ id }] = await server.find({ only: 'ok', limit: 1000 });
  });
  await withServer({ ALLOR_WATCH_TOKEN: 'another' }, async (server) =>
    assert.equal(await server.around(id), 404),
  );
  await withServer({}, async (server) => {
    assert.deepEqual(await server.around(id), ['request 2001', 'ok', 'request 2002']);
    await sh("allor -o+ 'request 1500$' log", folder);
    assert.deepEqual(await server.around(id), ['request 2001', 'ok', 'request 2002']);
    fs.writeFileSync(`${folder}/log`, `${REPEATED.slice(4001).join('\n')}\n`);
    assert.deepEqual(await server.around(id), ['ok', 'request 2002']);
    fs.renameSync(`${folder}/log`, `${folder}/log.1`);
    fs.writeFileSync(`${folder}/log`, `${REPEATED.join('\n').replaceAll('request', 'another')}\n`);
    assert.equal(await server.around(id), 404);
  });
});

/** Each changes the file while a search is halfway through it, by way of a filter that the search calls. */
const CHANGES = {
  trimmed: "fs.writeFileSync('log', fs.readFileSync('log', 'latin1').replace(/^[^]*?(?=old 3333\\n)/, ''))",
  'truncated and written again':
    "fs.writeFileSync('log', fs.readFileSync('log', 'latin1').replaceAll('old', 'newer'))",
  renamed: "fs.renameSync('log', 'log.1'); fs.writeFileSync('log', 'newer 7000\\n')",
};
for (const [what, change] of Object.entries(CHANGES))
  served(
    `a file that is ${what} during a search gives the lines of one version of it`,
    (folder) => {
      fs.writeFileSync(
        `${folder}/plugin.mjs`,
        `import fs from 'node:fs';
        let isDone = false;
        const test = ({ text }) => { if (text === 'old 60000' && !isDone) { isDone = true; ${change}; } return true; };
        export default { filters: { change: () => test } };`,
      );
      const log = numbers(100_000).map((each) => `old ${each}`);
      return withFiles({ log }, '--plugin', './plugin.mjs', '--filter', 'change')(folder);
    },
    async (server, folder) => {
      const { records, total } = await server.json('api/search?only=000$');
      const text = fs.readFileSync(`${folder}/${what === 'renamed' ? 'log.1' : 'log'}`, 'utf8');
      const expected = text.match(/.*000$/gm);
      assert.doesNotMatch(fs.readFileSync(`${folder}/log`, 'utf8'), /^old 1\n/);
      assert.deepEqual([records.map((each) => each.text), total], [expected, expected.length]);
    },
  );

test.run();
