import { resolve } from 'node:path';
import { birthOf, statOf } from './folders';
import type { LogPosition } from './read-position';

/** How far each log has been read. */
export class Positions {
  hasChanged = false;
  /** The logs as they were loaded, by the inode and the birth time of their current file. */
  private readonly byFile = new Map<string, LogPosition>();

  /** @param logs By their absolute paths. It is kept up to date. */
  constructor(protected readonly logs: Record<string, LogPosition>) {
    for (const log of Object.values(logs))
      this.byFile.set(`${log.current?.inode} ${log.current?.bornNs}`, log);
  }

  /** Looks the log up by its path, or else, since it may have been named another way, by its file. */
  positionOf(log: string): LogPosition | undefined {
    const stats = statOf(log);
    const key = stats && `${stats.ino} ${birthOf(stats, log) ?? null}`;
    return this.logs[resolve(log)] ?? this.byFile.get(key ?? '');
  }

  set(log: string, position: LogPosition): void {
    this.hasChanged ||= JSON.stringify(position) !== JSON.stringify(this.logs[resolve(log)]);
    this.logs[resolve(log)] = position;
  }

  paths(): string[] {
    return Object.keys(this.logs);
  }

  delete(log: string): void {
    const { current } = this.logs[resolve(log)] ?? {};
    this.hasChanged ||= resolve(log) in this.logs;
    this.byFile.delete(`${current?.inode} ${current?.bornNs}`);
    delete this.logs[resolve(log)];
  }
}
