const assert = require('node:assert/strict');
const fs = require('node:fs');
const { numbers } = require('../../support/receiver');
const { SHOP, serving, until, withFiles } = require('../../support/served');
const { furnish, sh } = require('../../support/shell');
const { suite } = require('../../support/suite');

const test = suite('searching the files');
const served = serving(test);

const textsOf = (records) => records.map(({ text }) => text);
const stamp = (second) => new Date(1_772_400_000_000 + second * 1000).toISOString();

served(
  'a search covers a file from its first line, and gives the latest hits and the count of all',
  withFiles({ log: numbers(200_000).map((each) => `line ${each}`) }),
  async (server) => {
    assert.deepEqual(textsOf(await server.find({ only: '^line 1$' })), ['line 1']);
    const { records, total } = await server.json('api/search?only=000$&exclude=199&limit=2');
    assert.deepEqual([textsOf(records), total], [['line 198000', 'line 200000'], 199]);
    assert.deepEqual(await server.json('api/search?limit=0'), { records: [], total: 200_000 });
    assert.equal((await server.find({ limit: 5000 })).length, 1000);
    const [{ id }] = await server.find({ only: '^line 5000$' });
    assert.equal((await server.around(id, 9999, 9999)).length, 2001);
  },
);

served(
  'a search selects what the same flags select, and gives it as --format json does',
  (folder) => {
    furnish(folder);
    return ['--records', '-E', ...SHOP];
  },
  async (server, folder) => {
    const filters = [
      { only: 'Gateway\\.(charge|refund)' },
      { only: 'POST /checkout 502', where: 'level=error' },
      { where: 'level>=warn', exclude: 'placeOrder' },
      { where: 'time<2026-03-02T08:14:20Z' },
      { where: 'card.brand=visa' },
      { where: '@source~worker' },
      { where: 'template~^order placed' },
    ];
    for (const filter of filters) {
      const flags = Object.entries(filter).map(([name, value]) => `--${name} '${value}'`);
      const { stdout } = await sh(
        `allor-watch --once --records -E --format json ${flags.join(' ')} shop/*`,
        folder,
      );
      const records = await server.find({ ...filter, limit: 1000 });
      assert.notEqual(records.length, 0);
      assert.deepEqual(
        records.map(({ id, ...each }) => JSON.stringify(each)).sort(),
        stdout.trim().split('\n').sort(),
      );
    }
  },
);

served(
  'hits of several files are merged by time, with an undated line below its dated one, and undated files last',
  withFiles({
    plain: ['x plain 1', 'x plain 2'],
    even: [
      ...numbers(30_000).map((each) => `${stamp(each * 2)} ${each % 10_000 ? '-' : 'x'} even`),
      'x k=v below',
    ],
    odd: [
      'x above',
      `${stamp(20_001)} x odd`,
      '  x trace',
      `${stamp(40_001)} x odd`,
      `${stamp(60_001)} x odd`,
    ],
  }),
  async (server) => {
    const records = await server.find({ only: 'x' });
    assert.deepEqual(
      records.map(({ text }) => text.replace(/^\S+Z /, '')),
      [
        'x above',
        'x even',
        'x odd',
        '  x trace',
        'x even',
        'x odd',
        'x even',
        'x k=v below',
        'x odd',
        'x plain 1',
        'x plain 2',
      ],
    );
    assert.deepEqual([records[3].time, records[7].time], [stamp(20_001), stamp(60_000)]);
    assert.deepEqual(await server.around(records[2].id, 5, 1), [
      'x above',
      `${stamp(20_001)} x odd`,
      '  x trace',
    ]);
  },
);

served(
  'more files than are kept open are merged too',
  withFiles(
    Object.fromEntries(
      numbers(50).map((each) => [`f${each}`, [0, 50].map((later) => `${stamp(Number(each) + later)} x`)]),
    ),
  ),
  async (server) => {
    assert.deepEqual(
      textsOf(await server.find({})),
      numbers(100).map((each) => `${stamp(each)} x`),
    );
  },
);

const TRACES = numbers(3000).map(
  (each) =>
    `${stamp(each)} ERROR e${each}\n${'\tat frame\n'.repeat(each % 97 ? 3 : 30_000 * (each === '970'))}\tlast of ${each}`,
);
served(
  'with --records a hit is a whole record, however long',
  withFiles({ log: TRACES }, '--records'),
  async (server) => {
    assert.deepEqual(textsOf(await server.find({ limit: 1000 })), TRACES.slice(-1000));
    assert.equal((await server.json('api/search?only=last&limit=1')).total, 3000);
    const [{ id, text }] = await server.find({ only: 'last of 970$' });
    assert.equal(text, TRACES[969]);
    assert.deepEqual(await server.around(id), TRACES.slice(968, 971));
  },
);

const ODD = ['héllo 1', 'héllo 2', 'héllo 3'];
served(
  'UTF-16, CRLF, colours, a byte-order mark and NULs at the top are read as the run reads them',
  withFiles({
    utf16: Buffer.from(`\ufeff${ODD.join('\r\n')}\r\n`, 'utf16le'),
    marked: `\ufeff${ODD.join('\r\n')}\r\n`,
    coloured: ODD.map((line) => line.replace('ll', '\x1b[1ml\x1b[0ml')),
    truncated: `${'\0'.repeat(70_000)}${ODD.join('\n')}\n`,
  }),
  async (server) => {
    const records = await server.find({ only: '^héllo [12]$' });
    assert.deepEqual(textsOf(records), Array(4).fill(ODD.slice(0, 2)).flat());
    for (const { id, text } of records)
      assert.deepEqual(await server.around(id), ODD.slice(0, Number(text.at(-1)) + 1));
  },
);

served('a pipe is searched as far as it is held', [], async (server) => {
  server.write(numbers(100_010));
  await server.holds(100_010);
  assert.deepEqual(await server.find({ only: '^10$' }), []);
  const [{ id }] = await server.find({ only: '^11$' });
  assert.deepEqual(await server.around(id), ['11', '12']);
  server.write('more');
  await server.holds(100_011);
  assert.equal(await server.around(id), 404);
});

served(
  'a last line without a line end is found, and marked',
  withFiles({ log: 'a\nhal' }),
  async (server, folder) => {
    const [{ id, text, unfinished }] = await server.find({ only: 'hal' });
    assert.deepEqual([text, unfinished], ['hal', true]);
    fs.appendFileSync(`${folder}/log`, 'f\nb\n');
    assert.deepEqual(await server.around(id), ['a', 'half', 'b']);
  },
);

served(
  'top values count the hits of the whole file, the most frequent first',
  withFiles({
    log: numbers(6000).map(
      (each) =>
        `${stamp(each)} ${each % 3 ? `INFO user ${each} left` : `ERROR disk ${each} is full n=${each % 2}`}`,
    ),
  }),
  async (server) => {
    const top = async (query) =>
      (await server.json(`api/top?${query}`)).values.map(({ value, count }) => [value, count]);
    assert.deepEqual(await top('field=template&limit=1'), [['user * left', 4000]]);
    assert.deepEqual(await top('field=level'), [
      ['info', 4000],
      ['error', 2000],
    ]);
    assert.deepEqual(await top('field=n&only=disk 3[0-9]* is&exclude=disk 3 is'), [
      ['0', 186],
      ['1', 186],
    ]);
    assert.deepEqual(await server.json('api/top?field=none'), { values: [], exact: true });
  },
);

served(
  'with too many values the counts are estimates, and a frequent value is still first',
  withFiles({ log: numbers(120_000).map((each) => `id=${each % 1000 ? each : 'common'}`) }),
  async (server) => {
    assert.deepEqual(await server.json('api/top?field=id&limit=1'), {
      values: [{ value: 'common', count: 120 }],
      exact: false,
    });
  },
);

served(
  'a file that cannot be searched is named in the answer',
  withFiles({ good: ['a'], bad: ['a'] }),
  async (server, folder) => {
    await server.holds(2);
    fs.rmSync(`${folder}/bad`);
    fs.symlinkSync('bad', `${folder}/bad`);
    const { problems } = await until(() => server.json('api/search'));
    assert.match(String(problems), /^bad: .*links/i);
  },
);

test.run();
