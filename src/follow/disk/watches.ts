import { dirname } from 'node:path';
import { Groups } from '../groups';
import { stemOf, stemsIn } from '../plan/names';
import type { Host } from './host';
import { PathWatch } from './path-watch';

/** So few logs each get a watch of their own, which also hears of writes through a bind mount or a hard link. */
const FEW = 16;

/** Says when something has happened to a log, or to a file that is named after it. Logs share a folder's watch. */
export class Watches<Log> {
  private readonly logs = new Map<Log, { paths: readonly string[]; fileId?: string; own?: PathWatch }>();
  private readonly folders = new Map<string, { readonly watch: PathWatch; readonly byStem: Groups<Log> }>();

  constructor(
    private readonly host: Host,
    private readonly touched: (log: Log, isRenamed: boolean) => void,
  ) {}

  get areFew(): boolean {
    return this.logs.size <= FEW;
  }

  /**
   * Returns false if nothing has changed since the last call. Another file may lie in a new folder.
   * @param paths The log's absolute path, with and without links.
   * @param fileId Of the file that they lead to.
   */
  renew(log: Log, paths: readonly string[], fileId: string | undefined): boolean {
    const old = this.logs.get(log);
    if (old && old.fileId === fileId && String(old.paths) === String(paths)) return false;
    for (const path of paths) {
      const known = this.folders.get(dirname(path));
      const folder = known ?? this.watchFolder(dirname(path));
      folder.byStem.add(stemOf(path), log);
      if (!known || (old && old.fileId !== fileId)) folder.watch.renew();
    }
    this.remove(log, paths);
    const hear = (): void => this.touched(log, false);
    const own = this.logs.size < FEW ? new PathWatch(this.host, paths[0], hear).renew() : undefined;
    this.logs.set(log, { paths, fileId, own });
    return true;
  }

  remove(log: Log, but: readonly string[] = []): void {
    const { paths = [], own } = this.logs.get(log) ?? {};
    const keyOf = (path: string): string => `${dirname(path)} ${stemOf(path)}`;
    this.logs.delete(log);
    own?.close();
    for (const path of paths.filter((each) => !but.map(keyOf).includes(keyOf(each)))) {
      const folder = this.folders.get(dirname(path));
      folder?.byStem.delete(stemOf(path), log);
      if (folder?.byStem.size !== 0) continue;
      folder.watch.close();
      this.folders.delete(dirname(path));
    }
  }

  private watchFolder(path: string): { watch: PathWatch; byStem: Groups<Log> } {
    const byStem = new Groups<Log>();
    const watch = new PathWatch(this.host, path, (name, isRenamed) => {
      for (const stem of name ? stemsIn(name) : byStem.keys())
        for (const log of byStem.get(stem)) this.touched(log, isRenamed);
    });
    this.folders.set(path, { watch, byStem });
    return { watch, byStem };
  }
}
