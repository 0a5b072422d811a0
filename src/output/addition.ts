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
  /** For a file that has to be created. */
  readonly mode?: number;
  /** End the file's last line first, if it is open. */
  readonly startsNewLine?: boolean;
  /** The caller holds the file's lock already. */
  readonly isLocked?: boolean;
}

export async function openAddition(path: string, style: AdditionStyle, task: Task): Promise<Addition> {
  if (isDirect(path)) {
    const { sink, close } = await openDirect(path, task);
    const output = new Output(sink, { gzip: style.gzip });
    return { output, sync: () => output.finish(), keep: () => {}, close };
  }
  const file = await Appender.open(path, style.mode ?? 0o666, !style.isLocked, task);
  const lastBytes = style.startsNewLine && !style.gzip ? file.lastBytes() : undefined;
  const output = new Output(file.sink, { gzip: style.gzip, continues: file.oldSize > 0, lastBytes });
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
