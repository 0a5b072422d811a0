// Runs the follower in the simulator of test/follow/simulator/, and prints the steps of the first seed that fails.
// Usage: simulate.mjs [COUNT [FIRST_SEED]], such as: 100000
import { loadFollower } from '../test/follow/simulator/build.js';
import { simulate } from '../test/follow/simulator/simulate.js';

const [count = 1000, first = 1] = process.argv.slice(2).map(Number);
const follower = await loadFollower();
const failures = [];
for (let seed = first; seed < first + count; seed++) {
  const failure = await simulate(follower, seed);
  if (!failure) continue;
  console.log(failures.length === 0 ? failure.report : `seed ${seed}: ${failure.problem}`);
  failures.push(seed);
}
const { user, system } = process.cpuUsage();
console.log(
  `${count} seeds, ${failures.length} failed, in ${Math.round((user + system) / 1e6)} s of processor time`,
);
process.exitCode = failures.length > 0 ? 1 : 0;
