/** `--diff` for one file. It comes after the dry run, so that a change which is refused shows no diff. */
import { writeDiff } from '../output/diff/diff';
import { Output } from '../output/output';
import { Engine } from '../scan/engine';
import type { Run } from './context';
import { cutOne, type InputCut } from './input-cut';

/** For each run, the engine that reads the lines of the diff. */
const engines = new WeakMap<Run, Engine>();

/** @param blank What `--live` leaves at the top. */
export async function printDiff(run: Run, opening: Promise<InputCut>, blank?: Buffer): Promise<void> {
  const { job, caller } = run;
  const engine = engines.get(run) ?? new Engine({ threads: false });
  engines.set(run, engine);
  const output = new Output(async (bytes) => caller.printDiff?.(bytes));
  await cutOne(opening, (input) =>
    writeDiff({ input: input.text, result: input.batches(), blank }, job.display, engine, output),
  );
}
