// Each file-system call of a method fails in turn, or is the moment of a signal.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { BIN, ROOT, sh, start } = require('../../support/shell');

const FAULTS = path.join(__dirname, '../../support/faults.js');
const numbers = (first, last) =>
  Array.from({ length: last - first + 1 }, (_, index) => `${first + index}\n`).join('');
const OLD = numbers(1, 90_000);
const TOP = numbers(1, 9999);
const REST = numbers(10_000, 90_000);
const NEWS = path.join(ROOT, 'fixtures/NEWS');

/** The arguments, and what `f` and the saved lines are to hold afterwards. */
const METHODS = {
  rename: { args: '-o+ 10000', wanted: REST, removed: TOP },
  truncate: { args: '-o+ --until 10000', wanted: TOP, removed: REST },
  overwrite: { args: '-o+ --write=overwrite 10000', wanted: REST, removed: TOP },
  'growing overwrite': {
    args: `-o+ --write=overwrite -x --from 10000 --through 10001 --replace-with ${NEWS}`,
    wanted: TOP + fs.readFileSync(NEWS, 'latin1') + numbers(10_002, 90_000),
    removed: numbers(10_000, 10_001),
  },
  insertion: {
    args: `-o+ -x --from 10000 --insert ${NEWS}`,
    wanted: TOP + fs.readFileSync(NEWS, 'latin1') + REST,
    removed: '',
  },
  collapse: { args: '-o+ --live 10000', wanted: REST, removed: TOP, needs: ['ext4 or XFS'] },
};

/** The errors that each kind of call can really give. Any call can give EIO. */
const FAULTS_OF = [
  [/./, 'EIO'],
  [/write|fsync|open|mk|rename|link|fallocate|setxattr/, 'ENOSPC'],
  [/open|rename|link|chmod|chown|truncate|fallocate|setxattr|mk|fcntl|flock/, 'EPERM'],
  [/write/, 'short'],
  [/write|fsync/, 'ENOSPC+'],
];

function allor(folder, args, fault) {
  return start(process.execPath, ['-r', FAULTS, BIN, ...args.split(' ')], folder, { FAULT: fault }).done;
}

function fresh(folder) {
  const inner = fs.mkdtempSync(path.join(folder, 'run-'));
  fs.writeFileSync(path.join(inner, 'f'), OLD, { mode: 0o640 });
  fs.writeFileSync(path.join(inner, 'saved'), 'earlier\n');
  return inner;
}

/** Calls `check` with a fresh folder for each call and each of its faults, two at a time. */
async function forEachFault(folder, args, faultsOf, check) {
  const listing = await sh(`node -r ${FAULTS} ${BIN} ${args} 3>&1`, fresh(folder), { FAULT: 'list' });
  assert.equal(listing.status, 0, listing.stderr);
  const calls = listing.stdout.trim().split('\n');
  assert.ok(calls.includes('fsync'));
  const cases = calls.flatMap((call, index) =>
    faultsOf(call).map((fault) => [call, `${index + 1}:${fault}`]),
  );
  const worker = async () => {
    for (let next = cases.pop(); next; next = cases.pop()) {
      const inner = fresh(folder);
      const outcome = await allor(inner, args, next[1]);
      await check(inner, outcome, `${next.join(' ')}: status ${outcome.status}, ${outcome.stderr}`, next[0]);
      fs.rmSync(inner, { recursive: true });
    }
  };
  await Promise.all([worker(), worker()]);
}

const read = (folder, name) => fs.readFileSync(path.join(folder, name), 'latin1');
const strays = (folder) => fs.readdirSync(folder).filter((name) => name !== 'f' && name !== 'saved');

/** 'old', 'new', or for a collapse that was stopped before its blanking, 'kept'. */
function stateOf(folder, method) {
  const content = read(folder, 'f');
  const { wanted } = METHODS[method];
  if (content === OLD) return 'old';
  if ((method === 'collapse' ? content.replace(/^ *\n/, '') : content) === wanted) return 'new';
  return method === 'collapse' && content.endsWith(wanted) ? 'kept' : 'torn';
}

/** @param only The errors to try, for a method with so many calls that they need files of their own. */
function testFailures(test, method, only = /./) {
  const { args, removed, needs = [] } = METHODS[method];
  const saving = `${args} --save-removed saved f`;

  test(`${method}: a failed call leaves the old or the new content`, needs, (folder) => {
    const faultsOf = (call) =>
      FAULTS_OF.filter(([calls]) => calls.test(call))
        .map(([, fault]) => fault)
        .filter((fault) => only.test(fault));
    return forEachFault(folder, saving, faultsOf, async (inner, { status, stderr }, label, call) => {
      if (status === 0) assert.equal(stderr, '', label);
      else assert.ok(status === 2 && /^allor: (f|saved|\S+wasm|\S+NEWS): [^\n]+\n$/.test(stderr), label);
      // Only a disk that goes on failing can leave the job half done, and the message then says so.
      const isLasting = label.includes('+:');
      if (isLasting && stderr.includes('--recover'))
        assert.equal((await sh('allor --recover f', inner)).status, 0, label);
      const state = stateOf(inner, method);
      const allowed = status === 0 ? ['new'] : isLasting ? ['old', 'new', 'kept'] : ['old', 'new'];
      assert.ok(allowed.includes(state), `${label} ${state}`);
      assert.ok(read(inner, 'saved') === `earlier\n${state === 'old' ? '' : removed}`, label);
      assert.equal(fs.statSync(path.join(inner, 'f')).mode & 0o777, 0o640, label);
      if (!/rm|unlink/.test(call)) assert.deepEqual(strays(inner), [], label);
    });
  });
}

function testSignals(test, method) {
  const { args, wanted, removed, needs = [] } = METHODS[method];
  const saving = `${args} --save-removed saved f`;
  const changes = (call) => /write|fsync|rename|link|truncate|fallocate|rm|mk/.test(call);

  test(`${method}: SIGTERM at any call ends the run cleanly`, needs, (folder) =>
    forEachFault(
      folder,
      saving,
      (call) => (changes(call) ? ['SIGTERM'] : []),
      (inner, { signal, stderr }, label) => {
        const state = stateOf(inner, method);
        assert.deepEqual([signal, stderr, strays(inner)], ['SIGTERM', '', []], label);
        assert.ok(state === 'old' || state === 'new', label);
        assert.ok(read(inner, 'saved') === `earlier\n${state === 'old' ? '' : removed}`, label);
      },
    ),
  );

  test(
    `${method}: SIGKILL at any call loses nothing, even if lines are appended afterwards`,
    needs,
    (folder) =>
      forEachFault(
        folder,
        saving,
        (call) => (changes(call) ? ['SIGKILL'] : []),
        async (inner, _, label) => {
          for (const name of strays(inner))
            assert.equal(fs.statSync(path.join(inner, name)).mode & 0o037, 0, label);
          if (strays(inner).some((name) => name.endsWith('.recover'))) {
            fs.appendFileSync(path.join(inner, 'f'), 'late\n');
            assert.match((await sh('allor -o+ 5 f', inner)).stderr, /allor --recover f\n$/, label);
            // A line that lies where the file had yet to grow cannot be told from a rewrite by someone else.
            if (wanted.length > OLD.length && read(inner, 'f') === `${OLD}late\n`) {
              const spare = /is in (\S+), so take/.exec((await sh('allor --recover f', inner)).stderr)[1];
              assert.ok(
                fs.readFileSync(spare, 'latin1') === wanted && read(inner, 'f') === `${OLD}late\n`,
                label,
              );
              return;
            }
            const { status, stdout } = await sh(
              'allor --recover f && tail -n 1 f && truncate -s -5 f',
              inner,
            );
            assert.deepEqual([status, stdout, stateOf(inner, method)], [0, 'late\n', 'new'], label);
          }
          const state = stateOf(inner, method);
          assert.notEqual(state, 'torn', label);
          if (state !== 'old') assert.ok(read(inner, 'saved') === `earlier\n${removed}`, label);
        },
      ),
  );
}

/** `--missing-file create` leaves the whole new file or none, and no other name of it. */
function testCreation(test) {
  const args = `-o+ --from none --insert ${NEWS} --or append --missing-file create new`;
  const faultsOf = (call) => [
    ...FAULTS_OF.filter(([calls]) => calls.test(call)).map(([, fault]) => fault),
    'SIGTERM',
  ];
  test('a failed call or a signal leaves the whole new file, or none', (folder) =>
    forEachFault(folder, args, faultsOf, (inner, { status, stderr }, label, call) => {
      const isThere = strays(inner).includes('new');
      assert.ok(
        status === 0 ? isThere && stderr === '' : status === null || /^allor: [^\n]+\n$/.test(stderr),
        label,
      );
      if (isThere) assert.equal(read(inner, 'new'), fs.readFileSync(NEWS, 'latin1'), label);
      if (!/rm|unlink/.test(call)) assert.deepEqual(strays(inner), isThere ? ['new'] : [], label);
    }));
}

module.exports = { testCreation, testFailures, testSignals };
