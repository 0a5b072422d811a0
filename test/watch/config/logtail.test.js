const assert = require('node:assert/strict');
const fs = require('node:fs');
const { against } = require('../../support/receiver');
const { suite } = require('../../support/suite');
const { parseConfig } = require('../../support/watch-internals');

const test = suite("logtail's files");

/** One router sends all that the servers print to the transfer. */
const fileOf = (transfer, servers, matchers = '[]') => `cat >c.yaml <<END
port: 0
transfers: { t: { ${transfer} } }
routers: { r: { matchers: ${matchers}, transfers: [t] } }
servers: { ${Object.entries(servers).map(([name, keys]) => `${name}: { ${keys}, routers: [r] }`)} }
END
`;
const MATCHERS = '[{ contains: [a.], not_contains: [x] }, { contains: [500], notcontains: [y] }]';
const SERVERS = { s: 'commands: "echo 1\\necho 2"', g: 'command_gen: "echo echo 3; echo echo 4"' };
const RUN = 'allor-watch --config c.yaml --once';

test.example('a record has every contains and no not_contains, as plain text, across the matchers', {
  run: `printf '%s\\n' 'a. 500' 'ab 500' 'A. 500' a. 'a. 500 x' 'a. 500 y' >f
    ${fileOf('type: console, url: ""', { s: 'command: cat f' }, MATCHERS)} ${RUN}`,
  prints: "echo 'a. 500'",
});

test.example('commands and command_gen run each line', {
  run: `${fileOf('type: console', SERVERS)}
    ${RUN} | sort`,
  prints: 'seq 4',
});

test.example('the type file writes dated files of 8 MiB', {
  run: `${fileOf('type: file, dir: d', { s: 'command: seq -f %0999g 9000' })} ${RUN}
    cat d/t-??????????????.log | cksum; for file in d/*; do wc -l <$file; done`,
  prints: 'seq -f %0999g 9000 | cksum; echo 8389; echo 611',
});

test.example('the type null sends nowhere, and --check names what changes nothing and what differs', {
  run: `${fileOf('type: null, max_idle_conns: 2', { s: 'command: echo 1, file: { path: nums }' })}
    ${RUN} && ${RUN} --check`,
  prints: `echo 'c.yaml:2:31: transfers.t.max_idle_conns: it changes nothing'
    echo 'c.yaml:4:12: servers.s: file and command are read, where logtail reads only file'
    echo "c.yaml:4:12: servers.s: a command's stderr is routed too, where logtail routes only its stdout"`,
});

test.example('an error points into the file as it is written', {
  run: `${fileOf('type: ding, url: "http://127.0.0.1", batch_timeout: soon', { s: 'command: echo' })}
    ${RUN} --check`,
  says: /c.yaml:2:56: transfers.t.batch_timeout: 'soon'/,
});

for (const [transfer, read, wanted] of [
  ['type: webhook, batch_size: 2, batch_timeout: 1m30s', ({ body }) => body, '1\n2\n'],
  ['type: webhook', ({ body, headers }) => `${headers['content-type']} ${body}`, 'application/json 1\n'],
  ['type: ding', ({ json }) => json.text.content.split('\n')[0], '[logtail-logtail-web]: 1'],
  ['type: lark, prefix: "prod-"', ({ json }) => json.content.text.split('\n')[0], '[prod-web]: 1'],
]) {
  test(`${transfer} sends what logtail would`, async (folder) => {
    const script = fileOf(`${transfer}, url: "$URL"`, { web: 'command: seq 2' }) + RUN;
    const { status, requests } = await against(() => ({ body: { code: 0, errcode: 0 } }), script, folder);
    assert.deepEqual([status, read(requests[0])], [0, wanted]);
  });
}

test('a webhook waits a second for its batch, also with a batch_timeout of zero', () => {
  const batching = (keys) => {
    const transfers = { t: { type: 'webhook', url: 'http://127.0.0.1', ...keys } };
    const file = {
      transfers,
      routers: { r: { transfers: ['t'] } },
      servers: { s: { command: 'x', routers: ['r'] } },
    };
    const { batchSize, batchTimeout } = parseConfig('c.json', JSON.stringify(file)).config.destinations.t;
    return [batchSize, batchTimeout];
  };
  assert.deepEqual(batching({ batch_size: 9 }), [9, '1s']);
  assert.deepEqual(batching({ batch_size: 9, batch_timeout: '0s' }), [9, '1s']);
  assert.deepEqual(batching({ batch_timeout: '0s' }), [1, undefined]);
});

test.example('a matcher that looks like a number is that text', {
  run: `${fileOf('type: console', { s: 'command: "echo 7; echo 007"' }, '[{ contains: [007] }]')} ${RUN}`,
  prints: 'echo 007',
});

test("prefixes become records' starts, folders globs, and the port the page's", (folder) => {
  fs.mkdirSync(`${folder}/logs[1]`);
  const servers = {
    a: {
      format: { prefix: '[~?.!' },
      file: { path: 'logs[1]', prefix: 'a', suffix: '.log', recursive: true },
    },
    b: { file: { path: 'logs[1]', dir_file_count_limit: 9, method: 'timer' } },
    c: { file: { path: 'one.log' } },
  };
  const { config } = parseConfig(`${folder}/c.json`, JSON.stringify({ port: 54321, servers }));
  assert.deepEqual(JSON.parse(JSON.stringify([config.serve, config.sources])), [
    { port: 54321 },
    {
      a: { files: ['logs\\[1\\]/**/a*.log'], recordStart: '^\\[[A-Za-z].\\.[0-9]' },
      b: { files: ['logs\\[1\\]/*'], maxFolderFiles: 9, recordStart: '^[^[:blank:]]' },
      c: { files: ['one.log'], recordStart: '^[^[:blank:]]' },
    },
  ]);
});

test.run();
