// The stream's pages and counts, and how scans share the server.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { numbers } = require('../../support/receiver');
const { connect, serving, TOKEN: token, until, withFiles } = require('../../support/served');
const { suite } = require('../../support/suite');

const test = suite('the stream: pages and counts');
const served = serving(test);

const START = 1_772_400_000_000;
const stamp = (second) => new Date(START + second * 1000).toISOString();
const sum = (counts) => counts.reduce((total, each) => total + each, 0);

/** A viewer that opens its log as the page does. */
async function viewerOf(server) {
  const client = await connect(server, { token, view: { source: '' } });
  let serial = 0;
  const of = (type) => client.of(type).filter((frame) => frame.serial === serial);
  const whole = () => of('page').filter(({ isPartial }) => !isPartial);
  return {
    client,
    of,
    open: (view, open = 'end') => {
      client.send({ view, count: view, open, serial: ++serial });
      return until(() => whole()[0]);
    },
    counts: () => until(() => of('counts').findLast(({ progress }) => !progress)),
    /** Asks for pages until there are no more on either side. */
    all: async () => {
      for (let last = whole().at(-1); last.hasEarlier || last.hasLater; ) {
        const count = whole().length;
        client.send({ more: last.hasEarlier ? 'earlier' : 'later' });
        last = await until(() => whole()[count]);
      }
      return [
        ...of('page')
          .toReversed()
          .flatMap(({ earlier }) => earlier),
        ...of('page').flatMap(({ later }) => later),
      ];
    },
  };
}

const MERGED = numbers(1500).map((each) => `${stamp(each >> 1)} n=${each}`);
served(
  'pages give each record once, from the end, from the start, or from a record in the middle',
  withFiles({ a: MERGED.filter((_, at) => at % 2 === 1), b: MERGED.filter((_, at) => at % 2 === 0) }),
  async (server) => {
    const viewer = await viewerOf(server);
    const [{ id: link }] = await server.find({ only: 'n=701$' });
    for (const open of ['end', 'start', { link }]) {
      await viewer.open({}, open);
      assert.deepEqual(
        (await viewer.all()).map(({ text }) => text),
        MERGED,
      );
      assert.equal(sum((await viewer.counts()).grades), 1500);
    }
    assert.equal(viewer.of('page')[0].later[0].text, MERGED[700]);
  },
);

served(
  'a viewer that comes in the middle of a backlog and of writing gets and counts each record once',
  withFiles({ log: numbers(60_000) }, '--from-start', '--to', 'exec:cat >/dev/null'),
  async (server, folder) => {
    const viewer = await viewerOf(server);
    let written = 60_000;
    const writer = setInterval(() => fs.appendFileSync(`${folder}/log`, `${++written}\n`), 1);
    await viewer.open({ search: '00$', regex: true }).finally(() => clearInterval(writer));
    fs.appendFileSync(`${folder}/log`, 'last00\n');
    await until(() => viewer.client.texts().includes('last00'));
    const expected = [...numbers(written).filter((each) => each.endsWith('00')), 'last00'];
    assert.deepEqual([...(await viewer.all()).map(({ text }) => text), ...viewer.client.texts()], expected);
    await until(async () => sum((await viewer.counts()).grades) === expected.length);
  },
);

served(
  'a page of a file that has been trimmed since is refused',
  withFiles({ log: numbers(100_000) }),
  async (server, folder) => {
    const viewer = await viewerOf(server);
    await viewer.open({});
    fs.writeFileSync(`${folder}/log`, `${numbers(100_000, 77).join('\n')}\n`);
    viewer.client.send({ more: 'earlier' });
    await until(() => viewer.of('changed').length > 0);
    assert.equal(viewer.of('page').length, 1);
  },
);

const LARGE = (level) =>
  numbers(20_000).map(
    (each) => `${stamp(each === '9000' ? 5.5 : each)} ${each === '3' ? level : 'INFO '} ${'x'.repeat(1000)}`,
  );
served(
  'what is remembered of a large file changes no count, hides no stray time, and is forgotten when the file changes',
  (folder) => withFiles({ log: LARGE('ERROR') })(folder),
  async (server, folder) => {
    const viewer = await viewerOf(server);
    const countsOf = async (view, open) => {
      await viewer.open(view, open);
      return (await viewer.counts()).grades;
    };
    const grades = [0, 0, 19_999, 0, 0, 1, 0, 0];
    for (const view of [{}, {}, { hiddenLevels: ['info'] }]) assert.deepEqual(await countsOf(view), grades);
    assert.equal((await viewer.all()).length, 1);
    await countsOf({ period: [START + 5000, START + 7000] }, 'start');
    assert.deepEqual(
      (await viewer.all()).map(({ time }) => time - START),
      [5000, 6000, 5500],
    );
    fs.writeFileSync(`${folder}/log`, `${LARGE('WARN ').slice(1).join('\n')}\n`);
    assert.deepEqual(await countsOf({}), [0, 0, 19_998, 0, 1, 0, 0, 0]);
  },
);

served(
  'a line without a stamp keeps the time of its arrival when it is read from its file',
  withFiles({ log: ['before'] }),
  async (server, folder) => {
    await server.holds(1);
    const startedAt = Date.now();
    fs.appendFileSync(`${folder}/log`, 'after\n');
    await server.holds(2);
    const { earlier } = await (await viewerOf(server)).open({});
    assert.deepEqual([earlier[0].time, earlier[1].time >= startedAt], [null, true]);
  },
);

served(
  'a line that --partial has handed over is in the log once, and has a context',
  withFiles({ log: ['before'] }, '--partial'),
  async (server, folder) => {
    const viewer = await viewerOf(server);
    await viewer.open({});
    fs.appendFileSync(`${folder}/log`, 'dying');
    const [{ link }] = (await until(() => viewer.of('batch').find(({ records }) => records.length > 0)))
      .records;
    assert.deepEqual(await server.around(link), ['before', 'dying']);
    assert.deepEqual(
      (await viewer.open({})).earlier.map(({ text }) => text),
      ['before', 'dying'],
    );
    await until(() => viewer.of('batch').length > 0);
    assert.deepEqual([viewer.of('unfinished'), sum((await viewer.counts()).grades)], [[], 2]);
  },
);

const SLOW = '\\(a*\\)*\\(a*\\)*\\(a*\\)*\\1\\2\\3b\\1x\\?\\2c';
served(
  'at most four scans have a file open, they hold back nobody, and they stop when their viewers leave',
  withFiles({ log: numbers(20_000).map((each) => `${'a'.repeat(30)}b${each}c`) }, '--to', 'file:out'),
  async (server, folder) => {
    await server.holds(1000);
    const isLog = (fd) => {
      try {
        return fs.readlinkSync(`/proc/${server.pid}/fd/${fd}`) === `${folder}/log`;
      } catch {
        return false;
      }
    };
    const openCount = () => fs.readdirSync(`/proc/${server.pid}/fd`).filter(isLog).length;
    const atRest = openCount();
    const counts = [];
    const sampler = setInterval(() => counts.push(openCount()), 5).unref();
    // A server that scans is always ready to run, however busy the machine is.
    const isAsleep = () => /\) S /.test(fs.readFileSync(`/proc/${server.pid}/stat`, 'utf8'));
    const left = new AbortController();
    const scans = numbers(8).map(() =>
      server.ask(`api/search?only=${encodeURIComponent(SLOW)}`, { signal: left.signal }).catch(() => 'left'),
    );
    await until(() => counts.some((count) => count > atRest));
    fs.appendFileSync(`${folder}/log`, 'later\n');
    await until(
      () => fs.existsSync(`${folder}/out`) && fs.readFileSync(`${folder}/out`, 'utf8') === 'later\n',
    );
    assert.equal((await server.find({ only: 'later' }).finally(() => clearInterval(sampler))).length, 1);
    assert.ok(Math.max(...counts) <= atRest + 4, String(counts));
    left.abort();
    assert.deepEqual(new Set(await Promise.all(scans)), new Set(['left']));
    let sleeps = 0;
    await until(() => {
      sleeps = isAsleep() ? sleeps + 1 : 0;
      return sleeps >= 10 && openCount() === atRest;
    });
  },
);

test.run();
