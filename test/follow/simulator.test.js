const assert = require('node:assert/strict');
const { runs } = require('../support/seeds');
const { suite } = require('../support/suite');
const { loadFollower } = require('./simulator/build');
const { FAULTS } = require('./simulator/faults');
const { seedThatFails, simulate } = require('./simulator/simulate');

const test = suite('following: the simulator');

test('whatever happens between two calls, no line is lost, out of order, or repeated without cause', async () => {
  const follower = await loadFollower();
  const { seed: first, numRuns } = runs(300);
  for (let seed = first; seed < first + numRuns; seed++) {
    const failure = await simulate(follower, seed);
    assert.ok(!failure, failure?.report);
  }
});

for (const fault of FAULTS) {
  test(`it catches the fault that ${fault.name}`, async () => {
    const [faulty, sound] = [await loadFollower(fault), await loadFollower()];
    const seed = await seedThatFails(faulty, fault.seed);
    assert.notEqual(seed, undefined, 'no seed catches it');
    assert.match((await simulate(faulty, seed)).report, /^seed \d+: [\s\S]* ms {2}FAILED/);
    assert.equal(await simulate(sound, seed), undefined);
  });
}

test.run();
