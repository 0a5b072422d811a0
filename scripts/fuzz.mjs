// Feeds damaged samples to one of the parsers in src/log/, on the last build. It fails at a crash, at a hang,
// or at an answer that contradicts itself or JSON.parse, and prints the input.
// Usage: fuzz.mjs times|T|JSON|logfmt|formats|columns|captures [SECONDS] [SEED]
import { isMainThread, Worker, workerData } from 'node:worker_threads';

const PARSERS = ['times', 'T', 'JSON', 'logfmt', 'formats', 'columns', 'captures'];
const HANG_SECONDS = 30;
const SHOWN_BYTES = 1 << 16;

if (isMainThread) supervise(...process.argv.slice(2));
else await fuzz(workerData);

/** A hang blocks its thread, so the work is done in another, which counts its rounds in shared memory. */
function supervise(parser, seconds = '10', seed = '1') {
  if (!PARSERS.includes(parser) || !(seconds > 0) || !/^\d+$/.test(seed)) {
    console.error(`Usage: fuzz.mjs ${PARSERS.join('|')} [SECONDS] [SEED]`);
    process.exit(2);
  }
  const counters = new Int32Array(new SharedArrayBuffer(8));
  const shown = new Uint8Array(new SharedArrayBuffer(SHOWN_BYTES));
  const fail = (problem) => {
    const input = JSON.stringify(Buffer.from(shown.subarray(0, counters[1])).toString('latin1'));
    console.error(
      `${parser}, seed ${seed}, round ${counters[0]}: ${problem}\nThe input, as Latin-1: ${input}`,
    );
    process.exit(1);
  };
  const worker = new Worker(new URL(import.meta.url), {
    workerData: { parser, seconds: Number(seconds), seed: Number(seed), counters, shown },
  });
  let seen = -1;
  const watchdog = setInterval(() => {
    if (Atomics.load(counters, 0) === seen) fail('it hangs');
    seen = Atomics.load(counters, 0);
  }, HANG_SECONDS * 1000);
  worker.on('error', (error) => fail(error.stack));
  worker.on('exit', () => {
    clearInterval(watchdog);
    console.log(`${parser}: ${counters[0]} rounds, no failure`);
  });
}

async function fuzz({ parser, seconds, seed, counters, shown }) {
  const { rounds } = await import('./lib/fuzzers.mjs');
  const round = rounds(seed, (input) => {
    counters[1] = input.copy(shown);
  })[parser];
  const end = Date.now() + seconds * 1000;
  do {
    await round();
    Atomics.add(counters, 0, 1);
  } while (Date.now() < end);
}
