import { resolve } from 'node:path';
import type { Identity, LogPosition } from './plan/position';

/** How far each log has been delivered. */
export class Checkpoints {
  hasChanged = false;
  /** The logs as they were loaded, by the inode and the birth time of their current file. */
  private readonly byFile = new Map<string, LogPosition>();

  /** @param logs By their absolute paths. It is kept up to date. */
  constructor(readonly logs: Record<string, LogPosition>) {
    for (const log of Object.values(logs)) this.byFile.set(fileKeyOf(log), log);
  }

  get(name: string): LogPosition | undefined {
    return this.logs[resolve(name)];
  }

  /** For a log that may have been named another way before. */
  ofFile({ inode, bornNs }: Omit<Identity, 'log'>): LogPosition | undefined {
    return this.byFile.get(`${inode} ${bornNs ?? null}`);
  }

  set(name: string, position: LogPosition): void {
    this.hasChanged ||= JSON.stringify(position) !== JSON.stringify(this.get(name));
    this.logs[resolve(name)] = position;
  }

  delete(name: string): void {
    const old = this.get(name);
    if (old) this.byFile.delete(fileKeyOf(old));
    this.hasChanged ||= old !== undefined;
    delete this.logs[resolve(name)];
  }
}

function fileKeyOf({ current }: LogPosition): string {
  return `${current?.inode} ${current?.bornNs}`;
}
