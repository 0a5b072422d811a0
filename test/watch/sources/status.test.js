const assert = require('node:assert/strict');
const fs = require('node:fs');
const { setTimeout: sleep } = require('node:timers/promises');
const { suite } = require('../../support/suite');
const { Watcher, blameKey } = require('../../support/watch-internals');
const { WATCHING } = require('./scripts');

const test = suite('what the sources tell of themselves');

/** Runs a config until `body` is done. The body gets the watcher, and the records and exits so far. */
async function watching(folder, config, body) {
  const watcher = await Watcher.create({ config, folder, blame: blameKey }, { report: () => {} });
  const seen = { records: [], exits: [] };
  const stop = new AbortController();
  await new Promise((opened) => {
    const records = (batch) => void seen.records.push(...batch.map((record) => record.keep()));
    watcher.tap({ wantsAll: true, history: 10, records, opened, ended: (exit) => seen.exits.push(exit) });
    seen.run = watcher.run(stop.signal);
  });
  try {
    await body(watcher, seen);
  } finally {
    stop.abort();
    await seen.run;
  }
}

async function until(isSo) {
  for (let tries = 0; !isSo(); tries++) {
    assert.ok(tries < 3000, `never true: ${isSo}`);
    await sleep(10);
  }
}

const idOf = (path) => `${fs.statSync(path).dev}:${fs.statSync(path).ino}`;

test.example(
  'a named log that becomes unreadable at its rotation is reported at once, and read when it can be',
  {
    run: `${WATCHING}; touch f; user allor-watch f >o 2>e & ping f; watcher=$(pgrep -P $! || echo $!)
    mv f f.1; (umask 777; echo new >f); await test -s e; chmod 644 f; await grep -q new o; kill $watcher; wait; cat e`,
    prints: "echo 'allor-watch: f: permission denied'",
  },
);

test('a record knows its file and its offset there, through a rotation', async (folder) => {
  const log = `${folder}/f`;
  fs.writeFileSync(log, '\ufeffold\n');
  await watching(folder, { sources: { a: { files: 'f' } } }, async (watcher, { records }) => {
    const first = idOf(log);
    fs.appendFileSync(log, 'one\ntwo\n');
    await until(() => records.length === 3);
    fs.renameSync(log, `${log}.1`);
    fs.writeFileSync(log, 'new\nhalf');
    await until(() => records.length === 4);
    const places = records.map(({ file, offset }) => [file, offset]);
    assert.deepEqual(places, [
      [first, 3],
      [first, 7],
      [first, 11],
      [idOf(log), 0],
    ]);
    assert.deepEqual(
      watcher.files().map(({ path, read }) => [path, read]),
      [[log, { file: idOf(log), offset: 4 }]],
    );
    assert.deepEqual(watcher.unfinished(), [{ source: log, origin: 'a', bytes: Buffer.from('half') }]);
  });
});

test('the watched files are those that are read, also once a run with once has read them', async (folder) => {
  fs.mkdirSync(`${folder}/d`);
  for (const [name, text] of Object.entries({
    'd/a': '1\n',
    'd/skipped': '2\n',
    'd/binary': '3\0\n',
    named: '4\n',
  }))
    fs.writeFileSync(`${folder}/${name}`, text);
  const sources = { a: { files: 'd', skip: 'skipped' }, b: { files: 'named' } };
  await watching(folder, { sources, once: true }, async (watcher, { run }) => {
    await run;
    const files = watcher.files().map(({ path, read }) => [path, read]);
    const expected = ['d/a', 'named'].map((name) => `${folder}/${name}`);
    assert.deepEqual(
      files,
      expected.map((path) => [path, { file: idOf(path), offset: 2 }]),
    );
  });
});

test("a command's unfinished line is told, and its exit after its last records", async (folder) => {
  const command = 'printf "a\\nb"; until [ -e go ]; do sleep 0.02; done; rm go; exit 3';
  await watching(folder, { sources: { c: { command } } }, async (watcher, { records, exits }) => {
    await until(() => watcher.unfinished().length > 0);
    assert.equal(String(watcher.unfinished()[0].bytes), 'b');
    fs.writeFileSync(`${folder}/go`, '');
    await until(() => exits.length > 0);
    assert.deepEqual(
      records.slice(0, 2).map(({ text }) => text),
      ['a', 'b'],
    );
    assert.deepEqual(exits, [{ source: 'c', origin: 'c', status: 3, restarts: true }]);
  });
});

test('a failure lasts through the restarts of a command, and ends when a missing file comes', async (folder) => {
  const sources = { bad: { command: 'exit 1' }, good: { command: 'true' }, file: { files: 'f' } };
  await watching(folder, { sources }, async ({ sources: inner }, { exits }) => {
    await until(() => exits.filter(({ source }) => source === 'bad').length === 3);
    const [bad, file, ...others] = inner.failures();
    assert.deepEqual([bad.origin, file.origin, others], ['bad', 'file', []]);
    assert.ok(bad.sinceMs >= 1400, String(bad.sinceMs));
    fs.writeFileSync(`${folder}/f`, '');
    await until(() => inner.failures().length === 1);
  });
});

test.run();
