// Runs the follower in the simulator of test/follow/simulator/, and prints the steps of the first seed that fails.
// Usage: simulate.mjs [COUNT [FIRST_SEED]]   such as: 100000
//        simulate.mjs faults                 for each fault that can be put in, finds a seed that catches it
import { loadFollower } from '../test/follow/simulator/build.js';
import { FAULTS } from '../test/follow/simulator/faults.js';
import { seedThatFails, simulate } from '../test/follow/simulator/simulate.js';

async function runSeeds(count = 1000, first = 1) {
  const follower = await loadFollower();
  let failed = 0;
  for (let seed = first; seed < first + count; seed++) {
    const failure = await simulate(follower, seed);
    if (failure) console.log(failed++ === 0 ? failure.report : `seed ${seed}: ${failure.problem}`);
    if ((seed - first + 1) % 5000 === 0) console.log(`${seed - first + 1} done`);
  }
  const { user, system } = process.cpuUsage();
  console.log(
    `${count} seeds, ${failed} failed, in ${Math.round((user + system) / 1e6)} s of processor time`,
  );
  return failed === 0;
}

async function catchFaults() {
  let areCaught = true;
  for (const fault of FAULTS) {
    const follower = await loadFollower(fault);
    const seed = await seedThatFails(follower, fault.seed);
    const failure = seed && (await simulate(follower, seed));
    console.log(`${fault.name}\n  ${failure ? `seed ${seed}: ${failure.problem}` : 'not caught'}`);
    areCaught &&= failure !== undefined;
  }
  return areCaught;
}

const args = process.argv.slice(2);
process.exitCode = (await (args[0] === 'faults' ? catchFaults() : runSeeds(...args.map(Number)))) ? 0 : 1;
