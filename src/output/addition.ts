import { AllorError } from '../errors';
import { isGzip, type Reading, SAMPLE_BYTES, sniff } from '../input/sniff';
import type { Task } from '../system/task';
import { Appender } from './append';
import { isDirect, openDirect } from './direct';
import { Output, type OutputStyle } from './output';

/** Lines on their way to the end of a file: taken back on `close` unless they have been kept. */
export interface Addition {
  readonly output: Output;
  /** Writes what is left, and waits until it is on the disk. */
  sync(): Promise<void>;
  keep(): void;
  close(): void;
}

export interface AdditionStyle extends Pick<OutputStyle, 'gzip'> {
  /** How to read what the file holds already, so that two encodings are not mixed. */
  readonly reading: Reading;
  /** For a file that has to be created. */
  readonly mode?: number;
  /** End the file's last line first, if it is open. */
  readonly startsNewLine?: boolean;
  /** The caller holds the file's lock already. */
  readonly isLocked?: boolean;
}

export async function openAddition(path: string, style: AdditionStyle, task: Task): Promise<Addition> {
  if (isDirect(path)) {
    const { sink, sync, close } = await openDirect(path, task);
    const output = new Output(sink, { gzip: style.gzip });
    return { output, sync: () => output.finish().then(sync), keep: () => {}, close: () => close?.() };
  }
  const file = await Appender.open(path, style.mode ?? 0o666, !style.isLocked, task);
  const { gzip, reading, startsNewLine } = style;
  let output: Output;
  try {
    const head = reading.detect && file.oldSize > 0 ? file.bytesAt(0, SAMPLE_BYTES) : undefined;
    if (head && gzip && !isGzip(head))
      throw new AllorError('FORMAT', path, 'it is not gzip, so gzip cannot be added to it; rename it');
    const existing = head && !gzip ? sniff(head, reading, path) : undefined;
    const isOnlyMark = existing?.mark.length === file.oldSize;
    const lastBytes =
      startsNewLine && !gzip && !isOnlyMark ? file.bytesAt(Math.max(0, file.oldSize - 2), 2) : undefined;
    output = new Output(file.sink, { gzip, continues: file.oldSize > 0, existing, lastBytes });
  } catch (error) {
    file.close();
    throw error;
  }
  let kept = false;
  return {
    output,
    sync: () => output.finish().then(() => file.sync()),
    keep: () => {
      kept = true;
    },
    close: () => {
      try {
        if (!kept) file.takeBack();
      } finally {
        file.close();
      }
    },
  };
}
