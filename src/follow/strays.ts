import { resolve } from 'node:path';
import type { Reading } from '../input/sniff';
import { isSameFile } from '../system/files';
import { Groups } from './groups';
import type { LogFile } from './log-file';

/**
 * Keeps rotated files open while their logs pass from one follower to another. A position alone would not lead
 * to a file that has been deleted, or moved to another folder.
 */
export class Strays {
  private readonly byLog = new Groups<LogFile>();

  /** The file stays the caller's. */
  keep(log: string, file: LogFile): void {
    const isKept = [...this.byLog.get(resolve(log))].some(({ stats }) => isSameFile(stats, file.stats));
    const twin = isKept ? undefined : file.twin();
    if (twin) this.byLog.add(resolve(log), twin);
  }

  /** These are the caller's to close. */
  open(log: string, reading: Reading): LogFile[] {
    return [...this.byLog.get(resolve(log))].flatMap((file) => file.twin(reading) ?? []);
  }

  /** Each file, after the absolute path of its log. */
  entries(): [string, LogFile][] {
    const { byLog } = this;
    return [...byLog.keys()].flatMap((log) =>
      [...byLog.get(log)].map((file): [string, LogFile] => [log, file]),
    );
  }

  /** Call it once the log has been read to its end. */
  drop(log: string): void {
    for (const file of [...this.byLog.get(resolve(log))]) {
      this.byLog.delete(resolve(log), file);
      file.close();
    }
  }

  close(): void {
    for (const log of [...this.byLog.keys()]) this.drop(log);
  }
}
