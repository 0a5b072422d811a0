/** Runs a command once, and reads its stdout and stderr. */
import { execFileSync } from 'node:child_process';
import { closeSync, constants, mkdtempSync, openSync, rmSync } from 'node:fs';
import { Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { AllorError } from '../errors';
import { errnoOf, reasonOf } from '../system/errno';
import { IS_WINDOWS } from '../system/platform';
import { type CommandLine, programOf } from '../system/tether';
import { ProcessGroup } from './process-group';

const LINGER_MS = 500;
const MOST_LINGERS = 4;
/** More than a pipe holds. */
const PIPE_BYTES = 2 << 20;
const REASONS: Record<string, string> = { ENOENT: 'there is no such command', EACCES: 'permission denied' };

export interface SubprocessSetup {
  readonly folder: string;
  readonly stdin?: 'ignore' | 'inherit';
  /** Ends the command. */
  readonly signal: AbortSignal;
  /** Reads one stream to its end. stdout and stderr come apart, so that their lines never mix. */
  read(bytes: AsyncIterable<Buffer>, isStdout: boolean): Promise<void>;
  onStart?(): void;
}

/** Resolves to the exit status, once all the output has been read. Text is run by the system's shell. */
export async function runSubprocess(command: CommandLine, setup: SubprocessSetup): Promise<number> {
  const { folder, stdin = 'ignore', signal, read } = setup;
  // A command that prints its environment would put our secrets in the log.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([key]) => !key.startsWith('ALLOR_WATCH_')),
  );
  const pipes = openPipes();
  let group: ProcessGroup;
  try {
    const outputs = pipes?.map(({ writer }) => writer) ?? (['pipe', 'pipe'] as const);
    group = await ProcessGroup.start(command, { cwd: folder, env, stdio: [stdin, ...outputs] });
  } catch (error) {
    for (const { reader } of pipes ?? []) reader.destroy();
    throw new AllorError(
      'READ',
      programOf(command),
      `cannot run it: ${REASONS[errnoOf(error) ?? ''] ?? reasonOf(error)}`,
      error,
    );
  } finally {
    for (const { writer } of pipes ?? []) closeSync(writer);
  }
  setup.onStart?.();
  const streams =
    pipes?.map(({ reader }) => reader) ?? ([group.leader.stdout, group.leader.stderr] as Socket[]);
  const end = (): Promise<void> => group.end();
  if (signal.aborted) end();
  signal.addEventListener('abort', end);
  const gone = group.status.then(end);
  try {
    await Promise.all(streams.map((stream, index) => read(untilQuiet(stream, gone, signal), index === 0)));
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
  if (IS_WINDOWS) return undefined;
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
