const { SEED } = require('../support/seeds');
const { suite } = require('../support/suite');

const test = suite('fuzz');

for (const parser of ['times', 'T', 'JSON', 'logfmt', 'formats', 'columns', 'captures']) {
  test.example(`the parser for ${parser} neither crashes nor hangs on damaged input`, {
    run: `set -o pipefail; node $ROOT/scripts/fuzz.mjs ${parser} 1 ${SEED} | grep -c 'no failure'`,
    prints: 'echo 1',
  });
}

test.run();
