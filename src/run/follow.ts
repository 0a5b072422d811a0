/** Cuts all inputs as they grow, until the first reaches its end or a clock runs out. */
import { type Follower, Following, State } from '../follow';
import { usageError } from '../options/values';
import { continuation } from '../output/addition';
import { Appender } from '../output/append';
import { Output, type OutputStyle } from '../output/output';
import { ReaderGone, type Sink } from '../output/sinks';
import { packs } from '../output/writing';
import { loadNative } from '../system/native';
import type { Run } from './context';
import { logSettingsOf, ownFilesOf, reportNoFile } from './globs';
import { InputCut, type Reporter } from './input-cut';
import { judgesFor, PromptPrinter } from './partial';
import { openStream } from './to-stream';

const CHORES_MS = 1000;

/** The destination that the followers share. */
interface Outlet {
  readonly sink: Sink | undefined;
  readonly style: OutputStyle;
  /** Of a file that is appended to. */
  readonly fd?: number;
  sync(): Promise<void>;
  close(): void;
}

export async function followInputs(outer: Run): Promise<void> {
  const { job } = outer;
  const { inputs, destination, onlyNew, globs } = job;
  const state = job.state === undefined ? undefined : await State.open(job.state, outer.task);
  const judgeFor = job.clocks.partial ? judgesFor(outer) : undefined;
  const ownFiles = ownFilesOf(outer);
  const logs = logSettingsOf(outer, state, ownFiles);
  const following = new Following({ ...job.clocks, logs, globsText: globs.join(', '), judgeFor }, outer.task);
  const run = { ...outer, task: following.task };
  let outlet: Outlet | undefined;
  let saving = Promise.resolve();
  // The positions are noted first, so that all the output they stand for is synced before they are saved.
  const save = (): Promise<void> => {
    saving = saving.then(async () => {
      following.set.checkpoint();
      if (!state?.hasChanged) return;
      await outlet?.sync();
      await state.save();
    });
    return saving;
  };
  const chores = setInterval(() => {
    if (state) save().catch(following.abort);
    // With no line to write, nothing else would show that `| head` has left.
    if (destination.kind === 'stdout' && loadNative()?.hasLostReader(1))
      following.abort(new ReaderGone('stdout'));
  }, CHORES_MS);

  try {
    for (const input of inputs) {
      if (!following.add(input) && onlyNew)
        throw usageError('new', 'a pipe has nothing there at first to ignore');
    }
    await following.open();
    outlet = await openOutlet(run);
    if (outlet.fd !== undefined) ownFiles.addDescriptor(outlet.fd);
    await cutAll(run, following, outlet);
  } finally {
    clearInterval(chores);
    following.stop();
    try {
      await save();
      await outlet?.sync();
    } finally {
      following.set.close();
      outlet?.close();
      state?.close();
    }
  }
}

async function cutAll(run: Run, following: Following, { sink, style: given, fd }: Outlet): Promise<void> {
  const { plan, display, waitsForLine } = run.job;
  const reporters = new WeakMap<Follower, Reporter>();
  const writers = new WeakSet<Follower>();
  const style = { ...given, asText: display.asText, continues: given.continues || display.namesFiles };
  const printer = sink && run.job.clocks.partial ? new PromptPrinter(sink) : undefined;
  const kept =
    sink &&
    new Output((bytes) => {
      if (following.turns.holder) writers.add(following.turns.holder);
      return (printer?.sink ?? sink)(bytes);
    }, style);
  const ended = await following.run(async (follower, opening) => {
    const { opened, detected } = opening;
    const input = detected
      ? new InputCut(run, follower.input, opened, detected)
      : await InputCut.open(run, follower.input, opened);
    follower.displaced = () => input.text.forget();
    try {
      const looksBack = plan.tail !== undefined || (plan.start?.nth ?? 1) < 0;
      const horizon =
        opening.horizon ??
        (looksBack ? await follower.readBacklog(input.scanner, opening) : input.text.start);
      const batches = input.batches({ horizon });
      const lineEndBytes = display.asText ? 1 : input.text.format.lineEnd.length;
      const printed = follower.prompts && printer?.around(batches, follower.prompts, lineEndBytes);
      reporters.set(follower, await input.deliver({ kept }, printed ?? batches));
      const { endMatch, matched } = input.outcome;
      return matched && (!follower.hasRunDry || endMatch !== undefined || waitsForLine);
    } finally {
      input.close();
    }
  });
  if (ended.length === 0) reportNoFile(run);
  for (const follower of ended)
    reporters.get(follower)?.(fd !== undefined && writers.has(follower) ? 'append' : 'none');
}

async function openOutlet(run: Run): Promise<Outlet> {
  const { job, task } = run;
  const { destination } = job;
  if (destination.kind !== 'file') {
    const direct = await openStream(run);
    return {
      sink: direct?.sink,
      style: {},
      sync: async () => (job.state === undefined ? undefined : direct?.sync?.()),
      close: () => direct?.close?.(),
    };
  }
  if (packs(job.writing, destination.path))
    throw usageError('output', 'compression holds lines back, so it does not suit following');
  const file = await Appender.open(destination.path, 0o666, false, task);
  try {
    const style = continuation(file, { reading: job.reading, startsNewLine: true });
    return { sink: file.sink, style, fd: file.fd, sync: () => file.sync(), close: () => file.close() };
  } catch (error) {
    file.close();
    throw error;
  }
}
