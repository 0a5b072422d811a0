/** A command as a source of bytes. */
import { execFileSync } from 'node:child_process';
import { closeSync, constants, mkdtempSync, openSync, rmSync } from 'node:fs';
import { Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { AllorError } from '../../errors';
import { errnoOf, reasonOf } from '../../system/errno';
import type { OneOrMore, SourceConfig } from '../config/types';
import { ProcessGroup } from '../process-group';
import { backoffMs } from '../waiting';

/** A command that ran this long was not failing, so the backoff starts anew. */
const STEADY_MS = 30_000;
const LINGER_MS = 500;
const MOST_LINGERS = 4;
/** More than a pipe holds. */
const PIPE_BYTES = 2 << 20;
const REASONS: Record<string, string> = { ENOENT: 'there is no such command', EACCES: 'permission denied' };

export interface CommandRun {
  readonly folder: string;
  /** Do not start it again. */
  readonly once: boolean;
  readonly signal: AbortSignal;
  /** Reads one stream to its end. stdout and stderr come apart, so that their lines never mix. */
  read(bytes: AsyncIterable<Buffer>, label: string): Promise<void>;
  /**
   * Why it is not running, or undefined now that it is. A problem that stays the same is worth one report.
   */
  onProblem(problem: string | undefined): void;
}

/** Runs a source's command, again and again unless told not to. Resolves to its last status. */
export async function runCommands(name: string, source: SourceConfig, run: CommandRun): Promise<number> {
  const { command, commandsFrom, restart = true } = source;
  if (commandsFrom !== undefined) return runPrinted(name, commandsFrom, run);
  const given = command as OneOrMore;
  if (!restart) return runOnce(given, typeof given === 'string' ? name : basename(given[0]), run, 'inherit');
  return run.once ? runOnce(given, name, run) : keepRunning(run, () => runOnce(given, name, run));
}

function runPrinted(name: string, printer: string, run: CommandRun): Promise<number> {
  const attempt = async (): Promise<number> => {
    const streams: Buffer[][] = [];
    const read = async (bytes: AsyncIterable<Buffer>): Promise<void> => {
      const chunks: Buffer[] = [];
      streams.push(chunks);
      for await (const chunk of bytes) chunks.push(chunk);
    };
    const status = await runOnce(printer, name, { ...run, read });
    if (status !== 0 || run.signal.aborted) return status;
    const lines = Buffer.concat(streams[0]).toString().split('\n');
    const runs = lines
      .filter((line) => line.trim())
      .map((command, index) => runCommands(`${name}-${index + 1}`, { command }, run));
    return Math.max(0, ...(await Promise.all(runs)));
  };
  return run.once ? attempt() : keepRunning(run, attempt);
}

async function keepRunning(
  { signal, onProblem }: CommandRun,
  attempt: () => Promise<number>,
): Promise<number> {
  for (let failures = 1; !signal.aborted; failures++) {
    const startedAt = performance.now();
    const problem = await attempt().then((status) => `it ended with status ${status}`, reasonOf);
    if (signal.aborted) break;
    if (performance.now() - startedAt > STEADY_MS) failures = 1;
    onProblem(`${problem}; starting it again`);
    await sleep(backoffMs(failures), undefined, { signal }).catch(() => {});
  }
  return 0;
}

async function runOnce(
  command: OneOrMore,
  label: string,
  { folder, signal, read, onProblem }: CommandRun,
  stdin: 'ignore' | 'inherit' = 'ignore',
): Promise<number> {
  const argv = typeof command === 'string' ? ['/bin/sh', '-c', command] : command;
  // A command that prints its environment would put our secrets in the log.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([key]) => !key.startsWith('ALLOR_WATCH_')),
  );
  const pipes = openPipes();
  let group: ProcessGroup;
  try {
    const outputs = pipes?.map(({ writer }) => writer) ?? (['pipe', 'pipe'] as const);
    group = await ProcessGroup.start(argv, { cwd: folder, env, stdio: [stdin, ...outputs] });
  } catch (error) {
    for (const { reader } of pipes ?? []) reader.destroy();
    throw new AllorError(
      'READ',
      argv[0],
      `cannot run it: ${REASONS[errnoOf(error) ?? ''] ?? reasonOf(error)}`,
      error,
    );
  } finally {
    for (const { writer } of pipes ?? []) closeSync(writer);
  }
  onProblem(undefined);
  const streams =
    pipes?.map(({ reader }) => reader) ?? ([group.leader.stdout, group.leader.stderr] as Socket[]);
  const end = (): Promise<void> => group.end();
  if (signal.aborted) end();
  signal.addEventListener('abort', end);
  const gone = group.status.then(end);
  try {
    await Promise.all(streams.map((stream) => read(untilQuiet(stream, gone, signal), label)));
    return await group.status;
  } finally {
    signal.removeEventListener('abort', end);
    await end();
  }
}

/**
 * A daemon that left the group may hold the pipe open for ever, so once the group is gone, quiet is the end.
 * After the signal, it is enough that all which the group wrote has been read.
 */
async function* untilQuiet(stream: Socket, gone: Promise<void>, signal: AbortSignal): AsyncIterable<Buffer> {
  let isOver = false;
  gone.then(async () => {
    const most = stream.bytesRead + PIPE_BYTES;
    for (let seen = -1, lingers = 0; !stream.destroyed; await sleep(LINGER_MS, undefined, { ref: false })) {
      isOver =
        seen === stream.bytesRead || (signal.aborted && (lingers >= MOST_LINGERS || stream.bytesRead > most));
      if (isOver) stream.destroy();
      seen = stream.readableLength === 0 ? stream.bytesRead : -1;
      if (seen >= 0) lingers++;
    }
  });
  try {
    yield* stream;
  } catch (error) {
    if (!isOver) throw error;
  }
}

/**
 * Node's own pipes are sockets, on which a command cannot open /dev/stdout. They serve where mkfifo fails.
 */
function openPipes(): { reader: Socket; writer: number }[] | undefined {
  let folder: string | undefined;
  try {
    folder = mkdtempSync(join(tmpdir(), 'allor-watch-'));
    const paths = [join(folder, 'out'), join(folder, 'err')];
    execFileSync('mkfifo', paths, { stdio: 'ignore' });
    return paths.map((path) => {
      const fd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
      const writer = openSync(path, constants.O_WRONLY);
      return { reader: new Socket({ fd, readable: true, writable: false }), writer };
    });
  } catch {
    return undefined;
  } finally {
    if (folder) rmSync(folder, { recursive: true, force: true });
  }
}
