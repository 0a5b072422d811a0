const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const { parse } = require('yaml');
const { numbers } = require('../../support/receiver');
const { SHOP, serve, serving, until } = require('../../support/served');
const { furnish, ROOT, sh } = require('../../support/shell');
const { suite } = require('../../support/suite');

const test = suite('the routes');
const served = serving(test);

const textsOf = async (server, query) =>
  (await server.json(`api/records?${new URLSearchParams(query)}`)).records.map(({ text }) => text);

served('records are as in --format json, the latest that pass, oldest first', [], async (server) => {
  server.write(['2026-03-02T08:15:03Z \x1b[31mERROR\x1b[0m 磁盘 used=99\r', ...numbers(3000)]);
  await server.holds(3001);
  assert.deepEqual((await server.json('api/records?only=ERROR 磁盘')).records, [
    {
      time: '2026-03-02T08:15:03.000Z',
      level: 'error',
      source: '-',
      text: '2026-03-02T08:15:03Z ERROR 磁盘 used=99',
      fields: { used: '99' },
    },
  ]);
  assert.deepEqual(await textsOf(server, 'only=&where=&limit='), numbers(1000, 2001));
  assert.deepEqual(await textsOf(server, 'only=^1*$&exclude=^111$&limit=2'), ['11', '1111']);
  assert.deepEqual(await textsOf(server, 'only=^7$&only=^5$'), ['5', '7']);
});

served(
  "a viewer's filter selects what the same flags select",
  (folder) => {
    furnish(folder);
    return ['--records', '-E', ...SHOP];
  },
  async (server, folder) => {
    await server.holds(285);
    const filters = [
      { only: 'Gateway\\.(charge|refund)' },
      { only: 'POST /checkout 502', where: 'level=error' },
      { where: 'level>=warn', exclude: 'placeOrder' },
      { where: 'level!=info' },
      { where: 'level~^(WARN|warn)' },
      { where: 'time<2026-03-02T08:14:20Z' },
      { where: 'status>=500' },
      { where: 'card.brand=visa' },
      { where: 'msg~^订单|label' },
      { where: 'attempt' },
    ];
    for (const filter of filters) {
      const flags = Object.entries(filter).map(([name, value]) => `--${name} '${value}'`);
      const { stdout } = await sh(
        `allor-watch --once --records -E --format json ${flags.join(' ')} shop/*`,
        folder,
      );
      const { records } = await server.json(`api/records?${new URLSearchParams(filter)}`);
      assert.notEqual(records.length, 0);
      assert.deepEqual(records.map((each) => JSON.stringify(each)).sort(), stdout.trim().split('\n').sort());
    }
  },
);

served(
  "it starts with each file's last 1,000 records, merged by time, which raise no alert",
  (folder) => {
    const line = (second) => `${new Date(second * 1000).toISOString()} ${second}\n`;
    fs.writeFileSync(
      `${folder}/even`,
      numbers(1200)
        .map((each) => line(each * 2))
        .join(''),
    );
    fs.writeFileSync(`${folder}/odd`, [2395, 2399, 2397].map(line).join(''));
    return ['--alert', 'pattern=2', 'even', 'odd'];
  },
  async (server) => {
    await server.holds(1003);
    const seconds = (await textsOf(server, 'limit=7')).map((text) => Number(text.split(' ')[1]));
    assert.deepEqual(seconds, [2394, 2395, 2396, 2399, 2397, 2398, 2400]);
    assert.deepEqual((await server.json('api/stats')).notices, []);
  },
);

served('it holds the latest 100,000 records, and counts them all', [], async (server) => {
  server.write(numbers(130_000).map((each) => `level=${each % 10 ? 'info' : 'error'} n=${each}`));
  await server.holds(130_000);
  const { held, levels } = await server.json('api/stats');
  assert.deepEqual([held, levels.info, levels.error], [100_000, 117_000, 13_000]);
  assert.deepEqual(await textsOf(server, 'where=n<=30002'), ['level=info n=30001', 'level=info n=30002']);
});

served('long records are cut short, and take at most 64 MiB', [], async (server) => {
  server.write(numbers(70).map((each) => `${each} ${'é'.repeat(600_000)}`));
  await server.holds(70);
  const [text] = await textsOf(server, 'limit=1');
  assert.match(text, /^70 é+… \[cut short\]$/);
  assert.ok(Buffer.byteLength(text) <= 1 << 20);
  const bytes = Number(/^allor_watch_held_bytes (\d+)/m.exec(await (await server.ask('metrics')).text())[1]);
  assert.ok(bytes > 60 << 20 && bytes <= 64 << 20, `${bytes}`);
  assert.deepEqual(await textsOf(server, 'only=^5 '), []);
});

served('a wrong request is refused, and told why', ['--manage'], async (server) => {
  const put = (body) => ({ method: 'PUT', body });
  const cases = [
    ['api/records?limit=-1', {}, 400, /limit/],
    ['api/records?only=\\(', {}, 400, /\(/],
    ['api/records?where=a>b', {}, 400, /number/],
    ['api/records?only=\\(a\\{200\\}\\)\\{200\\}', {}, 400, /too large/],
    ['api/search?limit=x', {}, 400, /limit/],
    ['api/search?only=\\(', {}, 400, /\(/],
    ['api/context', {}, 400, /id/],
    ['api/context?id=a&before=-1', {}, 400, /before/],
    ['api/top', {}, 400, /field/],
    ['api/nothing', {}, 404, /no such route/],
    ['api/stats', { method: 'POST' }, 405, /GET/],
    ['api/rules/%ff', put({}), 400, /encoded/],
    ['api/rules/r', put('{'), 400, /not JSON/],
    ['api/rules/r', put({ command: 'id' }), 400, /unknown key/],
    ['api/rules/r', put({ to: ['nowhere'] }), 400, /nowhere/],
    ['api/rules/r', put({ only: 'x'.repeat(70_000) }), 413, /64 KiB/],
    ['api/rules/constructor', { method: 'DELETE' }, 404, /no such rule/],
    ['api/text', { method: 'POST', body: { view: { period: [2, 1] } } }, 400, /period/],
  ];
  for (const [route, options, status, problem] of cases) {
    const response = await server.ask(route, options);
    assert.equal(response.status, status, route);
    assert.match((await response.json()).error, problem);
  }
  assert.match(server.said(), /^allor-watch: serving \S+\n$/);
});

served('without --manage the rules can only be read', ['--alert', 'pattern=OOM'], async (server) => {
  const before = await server.json('api/rules');
  assert.deepEqual(before.rules.OOM.only, ['OOM']);
  for (const [method, route] of [
    ['PUT', 'rules/OOM'],
    ['DELETE', 'rules/OOM'],
    ['POST', 'preview'],
  ])
    assert.equal((await server.ask(`api/${route}`, { method, body: {} })).status, 403);
  assert.deepEqual(await server.json('api/rules'), before);
});

served(
  'a rule is previewed on its own sources, and its YAML reads back as the same rule',
  (folder) => {
    for (const name of ['a', 'b']) fs.writeFileSync(`${folder}/${name}.log`, `x in ${name}\ny\n`);
    fs.writeFileSync(`${folder}/c.yaml`, 'sources: { a: { files: a.log }, b: { files: b.log } }');
    return ['--manage', '--config', 'c.yaml'];
  },
  async (server) => {
    await server.holds(4);
    const rule = { sources: ['b'], only: ['x', '$'.concat('{HOME}')] };
    const { records } = await server.json('api/preview', { method: 'POST', body: rule });
    assert.deepEqual(
      records.map(({ text }) => text),
      ['x in b'],
    );
    await server.ask('api/rules/a%2Fb', { method: 'PUT', body: rule });
    assert.deepEqual(parse(await (await server.ask('api/rules?format=yaml')).text()), {
      rules: { 'a/b': { ...rule, only: ['x', `$${rule.only[1]}`] } },
    });
  },
);

served(
  'promtool passes the metrics, which hold no log text',
  ['promtool'],
  ['--alert', 'name=a "b" c,by=user', '--to', 'file:out'],
  async (server) => {
    server.write('level=error user=SECRET');
    const metrics = await until(async () => {
      const text = await (await server.ask('metrics')).text();
      return text.includes('allor_watch_delivered_total{destination="file"} 1\n') && text;
    });
    assert.match(metrics, /^allor_watch_records_total\{level="error"\} 1$/m);
    assert.match(metrics, /^allor_watch_alert_firing\{rule="a \\"b\\" .*\} 1$/m);
    assert.doesNotMatch(metrics, /SECRET/);
    const { status, stdout, stderr } = spawnSync('promtool', ['check', 'metrics'], { input: metrics });
    assert.equal(status, 0, `${stdout}${stderr}`);
  },
);

served(
  'it stays up after its sources end, until a signal',
  ['--', 'sh', '-c', 'echo a; exit 3'],
  async (server) => {
    await until(async () => (await server.json('api/stats')).sources[0]?.state === 'ended');
    assert.deepEqual(await textsOf(server, ''), ['a']);
    assert.equal(await server.stop(), 0);
  },
);

served(
  'a client that offers HTTP/2 is answered in HTTP/1.1',
  ['curl'],
  ['--manage'],
  async (server, folder) => {
    const flags = `-s --noproxy '*' --http2 -H 'Authorization: Bearer ${server.token}'`;
    const { stdout } = await sh(`curl ${flags} -X PUT -d '{"only":"x"}' ${server.url}api/rules/r`, folder);
    assert.deepEqual(JSON.parse(stdout), { rules: { r: { only: 'x' } } });
  },
);

served('a port that is in use is an error', [], async (server, folder) => {
  await assert.rejects(serve([], folder, { port: server.port }), /--serve: 127.0.0.1:\d+: it is in use/);
});

served('the licences of the packages in the page are served with it', [], async (server) => {
  const text = await (await fetch(`${server.url}licences.txt`)).text();
  for (const name of ['preact', 'uplot', 'anser', '@tanstack/virtual-core'])
    assert.ok(text.includes(fs.readFileSync(`${ROOT}/node_modules/${name}/LICENSE`, 'utf8')), name);
});

test.example("a run without --serve loads neither the socket's package nor Node's HTTP server", {
  run: `echo "process.on('exit', () => console.log([...Object.keys(require.cache), ...process.moduleLoadList].join('\\\\n')))" >spy.js
    echo x | node -r ./spy.js $ROOT/bin/allor-watch.js | grep -oE 'watch-cli|modules/ws/|_http_server'`,
  prints: 'echo watch-cli',
});

test.run();
