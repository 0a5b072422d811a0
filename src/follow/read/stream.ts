/** A log as the input of a cut. */
import type { Detected } from '../../input/detect';
import type { Backlog, Feed } from '../../input/feed';
import type { Format } from '../../input/format';
import type { OpenInput } from '../../input/open';
import { sniff } from '../../input/sniff';
import { Spool } from '../../input/spool';
import type { Task } from '../../system/task';
import type { Opening, Sharing } from '../inputs/sharing';
import type { Log } from './log';
import { LogPrompts } from './log-prompts';

/** Enough of a log to learn its layout from. */
const ABOVE_BYTES = 64 << 10;
/** A smaller backlog is as quickly read in its turn, which spares keeping a second fingerprint. */
const WORTH_SKIPPING_BYTES = 1 << 20;

export interface LogStream extends Opening {
  readonly detected: Detected;
  /** How much of the log had been read before this stream began. */
  readonly base: number;
}

/**
 * Waits until the log has a line, or will have none.
 * @param name What messages call it.
 */
export async function readLog(
  log: Log,
  task: Task,
  sharing: Sharing = { aside: (wait) => wait() },
  name = log.name,
): Promise<LogStream> {
  const { aside, arrived, scratch, prompts } = sharing;
  const { host, reading } = log.context;
  const base = log.offset;
  const partial = prompts && new LogPrompts(log, prompts);
  const size = log.backlogBytes();
  const backlog = backlogOf(log, size);
  const runDry = async (offset: number): Promise<void> => {
    const line = await partial?.judge(offset);
    if (line?.length) arrived?.(line);
    sharing.waits?.();
  };
  /** Gives the others their turn. */
  const pause = async (ms?: number): Promise<void> => {
    await aside(async () => (ms === undefined ? undefined : log.changed(ms)));
    task.throwIfAborted();
  };

  await pause();
  await partial?.resume();
  while (!log.learnFormat()) {
    // Without a line this hands out nothing, but it is how the log finds that it is outdated, or has ended.
    log.read(Buffer.alloc(0));
    await runDry(0);
    if (log.hasEnded || log.format) break;
    await pause(Infinity);
  }
  const format = log.format ?? sniff(Buffer.alloc(0), reading, name);

  const readUntil = async (memory: () => Buffer, deadline: number): Promise<number | undefined> => {
    // The pieces of a long line come in one turn, so that it is not gathered over and over.
    if (!log.files.some(({ isMidLine }) => isMidLine)) await pause();
    for (;;) {
      const room = memory();
      const madeUp = prompts?.take(room);
      if (madeUp) return madeUp;
      if (prompts?.counted && deadline < Infinity) return undefined;
      const count = log.read(room);
      if (count === 0) await runDry(source.seenSize);
      if (prompts?.hasMadeUp) continue;
      if (count > 0 || log.hasEnded) {
        arrived?.(room.subarray(0, count));
        const left = prompts ? await prompts.sift(room.subarray(0, count), format) : count;
        if (left > 0 || count === 0) return left;
      }
      if (count === 0 && host.now() >= deadline) return undefined;
      if (count === 0) source.shrink();
      await pause(count === 0 ? deadline - host.now() : undefined);
    }
  };
  const feed: Feed = {
    read: async (target, again) => (await readUntil(again ?? (() => target), Infinity)) ?? 0,
    readWithin: (target, ms) => readUntil(() => target, host.now() + ms),
    backlog,
    // The files stay open, for the position to be saved.
    close: () => {},
  };
  const source = new Spool(name, feed, task, scratch);
  const markRead = (offset: number): void => {
    const [place, countedBytes] = (prompts ? prompts.placeOf(offset) : [offset]) ?? [];
    if (place !== undefined) log.progress.acknowledge(base + place, countedBytes);
  };
  return {
    opened: { source, markRead, ...textAbove(log, format), close: () => source.close() },
    detected: { name, source, format, start: 0 },
    horizon: backlog?.size,
    hasMore: async () => !log.hasEnded && source.seenSize < size,
    base,
  };
}

/** What lies above a stream that begins in the middle of a file. */
function textAbove({ file, resumes }: Log, format: Format): Pick<OpenInput, 'above' | 'before' | 'resumes'> {
  const top = file?.learnFormat()?.mark.length ?? 0;
  if (!file || file.offset <= top) return {};
  const { handle, offset } = file;
  const bytesAt = (start: number, length: number): Buffer =>
    handle.isClosed ? Buffer.alloc(0) : handle.bytesAt(start, Math.min(length, offset - start));
  const start = Math.max(top, offset - ABOVE_BYTES);
  const above = (): Buffer => {
    const bytes = bytesAt(start, offset - start);
    return bytes.subarray(start > top ? format.firstLineEnd(bytes) : 0);
  };
  return { above, before: { size: offset, bytesAt }, resumes };
}

/** If the lines that are there at first lie in a single file, they can be read out of turn. */
function backlogOf(log: Log, size: number): Backlog | undefined {
  const [file, ...others] = log.files;
  if (!file || others.length > 0) return undefined;
  if (size < WORTH_SKIPPING_BYTES) return { size, peek: () => 0, skipTo: () => false };
  const { handle } = file;
  const base = file.textOffset;
  const atFirst = handle.sampleAt(base + size);
  const isThere = (): boolean => log.file === file && !file.isOutdated() && handle.has(atFirst);
  return {
    size,
    peek: (target, offset) => (isThere() ? handle.read(target.subarray(0, size - offset), base + offset) : 0),
    skipTo(offset) {
      if (offset > size || !isThere()) return false;
      log.skipTo(base + offset);
      return true;
    },
  };
}
