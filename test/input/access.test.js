// Inputs that are not simply there for the opening: leases, capabilities and permissions.
const { leasing } = require('../support/leasing');
const { suite } = require('../support/suite');

const test = suite('access to inputs');

const LET_GO = 'await test -e asked; touch go; wait $!';

test.example('a leased input is waited for, and read with what its holder wrote last', {
  needs: ['python3'],
  run: `${leasing('nums', 21)} allor 19 nums & ${LET_GO}`,
  prints: 'seq 19 21',
});

test.example('a leased input is waited for when it is only copied', {
  needs: ['python3'],
  run: `${leasing('nums', 21)} allor --all -o out nums & ${LET_GO} && cat out`,
  prints: 'seq 21',
});

test.example('a leased file of patterns is waited for', {
  needs: ['python3'],
  run: `${leasing('p', 19)} allor -f p nums & ${LET_GO}`,
  prints: 'seq 19 20',
});

test.example('a signal ends the wait for a lease, and leaves nothing behind', {
  needs: ['python3'],
  run: `mkdir d; ${leasing('nums', 21)} allor -o d/out 19 nums &
    await test -e asked; kill $!; wait $!; echo $?; ls -A d`,
  prints: 'echo 143',
});

test.example('an abort ends the wait for a lease', {
  needs: ['python3'],
  run: `${leasing('nums', 21)} node -e '
    const controller = new AbortController();
    const timer = setInterval(() => fs.existsSync("asked") && controller.abort(), 10);
    require(process.env.ROOT)
      .cut({ input: "nums", from: "19", signal: controller.signal })
      .catch((error) => console.log(error.code))
      .finally(() => clearInterval(timer));'`,
  prints: 'echo ABORTED',
});

const READER = 'user --inh-caps +dac_read_search --ambient-caps +dac_read_search';

test.example('CAP_DAC_READ_SEARCH opens a private file, and one in a private folder', {
  needs: ['root', 'setpriv'],
  run: `mkdir -m 700 d; cp nums d; chmod 600 nums; ${READER} allor 20 nums d/nums`,
  prints: 'echo 20; echo 20',
});

test.example('CAP_DAC_READ_SEARCH opens a private named pipe', {
  needs: ['root', 'setpriv'],
  run: `mkfifo -m 600 p; timeout 20 cp nums p & ${READER} allor 20 p`,
  prints: 'echo 20',
});

for (const [kind, make] of [
  ['file', 'touch'],
  ['named pipe', 'mkfifo'],
]) {
  test.example(`an unreadable ${kind} is refused before any input is written out`, {
    run: `${make} f; chmod 0 f; user allor 20 nums f`,
    says: /f: permission denied/,
    prints: '',
  });
}

test.example('a missing input is refused before any input is written out', {
  run: 'allor 19 nums absent >out; s=$?; [ ! -s out ] && exit $s',
  says: /absent: no such file/,
});

test.run();
