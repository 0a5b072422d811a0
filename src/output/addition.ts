import { halfCharacter } from '../input/encodings';
import { type Reading, SAMPLE_BYTES, sniff } from '../input/sniff';
import { bytesAt } from '../system/reading';
import type { Task } from '../system/task';
import { Appender } from './append';
import type { Ends } from './archive';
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

export interface AdditionStyle extends Pick<OutputStyle, 'packing'> {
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
  const { packing } = style;
  if (isDirect(path)) {
    const { sink, sync, close } = await openDirect(path, task);
    const output = new Output(sink, { packing });
    return {
      output,
      sync: () => output.finish().then(sync),
      keep: () => {},
      close: () => {
        output.close();
        close?.();
      },
    };
  }
  const file = await Appender.open(path, style.mode ?? 0o666, !style.isLocked, task);
  const archives = packing ? await import('./archive') : undefined;
  let output: Output;
  let old: Ends | undefined;
  try {
    old =
      archives && packing && file.oldSize > 0 && file.isReadable
        ? await archives.inspectArchive(file, packing)
        : endsOf(file);
    output = new Output(file.sink, { ...continuation(file, style, old), packing });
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
        output.close();
        if (!kept) file.takeBack();
        const ending = kept && output.hasContent ? output.ending : old?.lastBytes;
        if (old && ending) archives?.seal(file, file.size, ending);
      } finally {
        file.close();
      }
    },
  };
}

/** How an output has to go on from what a file holds, which an earlier run may have left torn. */
export function continuation(file: Appender, style: AdditionStyle, old = endsOf(file)): OutputStyle {
  if (!old) return { continues: true };
  const { head, lastBytes } = old;
  const existing =
    style.reading.detect && head.length > 0 ? sniff(head, style.reading, file.name) : undefined;
  if (existing && !style.packing && file.oldSize % existing.encoding.unitBytes !== 0)
    throw halfCharacter(file.name);
  const isOnlyMark = existing?.mark.length === head.length;
  return {
    continues: lastBytes.length > 0,
    existing,
    lastBytes: style.startsNewLine && !isOnlyMark ? lastBytes : undefined,
  };
}

/** Undefined for content that may not be read. */
function endsOf({ name, fd, oldSize, isReadable }: Appender): Ends | undefined {
  if (oldSize === 0) return { head: Buffer.alloc(0), lastBytes: Buffer.alloc(0) };
  if (!isReadable) return undefined;
  return {
    head: bytesAt(name, fd, 0, SAMPLE_BYTES),
    lastBytes: bytesAt(name, fd, Math.max(0, oldSize - 2), 2),
  };
}
