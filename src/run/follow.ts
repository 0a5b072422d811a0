/** Follows all inputs at once, until the first reaches its end or a clock runs out. */
import { AllorError } from '../errors';
import { type ClockSettings, Clocks, type Period } from '../follow/clocks';
import { State } from '../follow/state';
import { subjectOf } from '../input/open';
import { packs } from '../options/job';
import type { Duration, Options } from '../options/types';
import { millisecondsOf, usageError } from '../options/values';
import { Appender } from '../output/append';
import { Output } from '../output/output';
import { ReaderGone, type Sink } from '../output/sinks';
import { Engine } from '../scan/engine';
import { explain } from '../system/errno';
import { loadNative } from '../system/native';
import type { Run } from './context';
import { Follower } from './follower';
import { showsText } from './presentation';
import { openStream } from './to-stream';

const CHORES_MS = 1000;

/** The destination that the followers share. */
interface Outlet {
  readonly sink: Sink | undefined;
  readonly continues: boolean;
  readonly isFile: boolean;
  sync(): Promise<void>;
  close(): void;
}

export async function followInputs(outer: Run): Promise<void> {
  const { job, engine } = outer;
  const state = job.options.state === undefined ? undefined : await State.open(job.options.state, outer.task);
  const { task, abort, detach } = outer.task.fork();
  // When one input reaches its end the others stop reading, but a write that is under way is finished.
  const reading = task.fork();
  const run = { ...outer, task: reading.task };
  const clocks = new Clocks(job.inputs.map(subjectOf), clockSettings(job.options), task.observer, abort);
  const followers: Follower[] = [];
  let outlet: Outlet | undefined;
  let saving = Promise.resolve();
  // The positions are noted first, so that all the output they stand for is synced before they are saved.
  const save = (): Promise<void> => {
    saving = saving.then(async () => {
      for (const follower of followers) follower.log?.noteInState();
      if (state?.hasChanged) await outlet?.sync().then(() => state.save());
    });
    return saving;
  };
  const chores = setInterval(() => {
    if (state) save().catch(abort);
    // With no line to write, nothing else would show that `| head` has left.
    if (job.destination.kind === 'stdout' && loadNative()?.hasLostReader(1)) abort(new ReaderGone('stdout'));
  }, CHORES_MS);

  try {
    for (const [index, input] of job.inputs.entries()) {
      // Followers take turns in the middle of a block, so each needs a memory of its own.
      followers.push(
        new Follower({ ...run, engine: index === 0 ? engine : new Engine(engine.tuning) }, input, state),
      );
    }
    outlet = await openOutlet({ ...run, task });
    clocks.onProcessEnd(() => {
      for (const follower of followers) follower.end();
    });
    await race(run, followers, outlet, clocks, reading.abort);
  } finally {
    clearInterval(chores);
    clocks.close();
    detach();
    try {
      await save();
      await outlet?.sync();
    } finally {
      for (const follower of followers) follower.close();
      outlet?.close();
      state?.close();
    }
  }
}

/** An input that runs dry leaves the others going. One that reaches the cut's end, or fails, stops them. */
async function race(
  run: Run,
  followers: Follower[],
  outlet: Outlet,
  clocks: Clocks,
  abort: (reason: unknown) => void,
): Promise<void> {
  const finished = new AllorError('ABORTED', 'run', 'another input has reached its end');
  const { sink, isFile } = outlet;
  let winner: Follower | undefined;
  let turn = Promise.resolve();
  const takeTurns: Sink = (bytes) => {
    turn = turn.then(() => sink?.(bytes));
    return turn;
  };
  const style = { asText: showsText(run), continues: outlet.continues || followers.length > 1 };
  await Promise.all(
    followers.map((follower, index) =>
      follower
        .follow(sink && new Output(takeTurns, style), (feed) => clocks.timed(feed, index))
        .then(
          (reachedEnd) => {
            if (!reachedEnd) return;
            winner ??= follower;
            abort(finished);
          },
          (error) => abort(explain(error, 'READ', 'input')),
        ),
    ),
  );
  if (run.task.signal?.reason !== finished) run.task.throwIfAborted();
  for (const follower of winner ? [winner] : followers) follower.report(isFile);
}

function clockSettings({ timeout, idleTimeout, idle, pid, nullData }: Options): ClockSettings {
  const period = (given: Duration | undefined): Period | undefined =>
    given === undefined
      ? undefined
      : { ms: millisecondsOf(given), text: typeof given === 'number' ? `${given}s` : given };
  return { timeout: period(timeout), idleTimeout: period(idleTimeout), idle: period(idle), pid, nullData };
}

async function openOutlet(run: Run): Promise<Outlet> {
  const { job, task } = run;
  const { destination } = job;
  if (destination.kind !== 'file') {
    const direct = await openStream(run);
    return {
      sink: direct?.sink,
      continues: false,
      isFile: false,
      sync: async () => (job.options.state === undefined ? undefined : direct?.sync?.()),
      close: () => direct?.close?.(),
    };
  }
  if (packs(job, destination.path))
    throw usageError('output', 'gzip holds lines back, so it does not suit following');
  const file = await Appender.open(destination.path, 0o666, false, task);
  return {
    sink: file.sink,
    continues: file.oldSize > 0,
    isFile: true,
    sync: () => file.sync(),
    close: () => file.close(),
  };
}
