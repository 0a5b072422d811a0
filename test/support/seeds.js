/** Property tests are seeded and quick. `SEED=7 SCALE=50 npm test` runs other cases, and fifty times as many. */
const SEED = Number(process.env.SEED ?? 20260101);
const SCALE = Number(process.env.SCALE ?? 1);

module.exports = { SEED, runs: (count) => ({ seed: SEED, numRuns: Math.ceil(count * SCALE) }) };
