import { dirname, resolve } from 'node:path';
import { Groups } from './groups';
import { stemOf, stemsIn } from './names';
import { PathWatch } from './path-watch';
import type { RotatedFiles } from './rotated-files';
import { inRounds, POLL_MS } from './rounds';

/**
 * So few logs are read at each poll whatever their times say, and each has a watch of its own. That hears of
 * writes through another name, such as a bind mount.
 */
const FEW = 16;

interface Watched {
  readonly files: RotatedFiles;
  readonly wake: () => void;
  /** The newest file when the watches were set. */
  newest?: unknown;
  own?: PathWatch;
  /** The paths beside which it is watched for. */
  paths: string[];
}

interface Folder {
  readonly watch: PathWatch;
  readonly byStem: Groups<Watched>;
}

/** Says when logs may have more to read: one watch for each folder, and one slow poll behind them all. */
export class FileEvents {
  private readonly logs = new Map<RotatedFiles, Watched>();
  private readonly folders = new Map<string, Folder>();
  private readonly timer = setInterval(() => this.poll(), POLL_MS);
  private readonly nextLogs = inRounds(this.logs);

  /** A log can join at any time. Look at it afterwards, and again at each `wake`. */
  add(files: RotatedFiles, wake: () => void): void {
    this.logs.set(files, { files, wake, newest: this, paths: [] });
    this.renew(files);
  }

  /**
   * Call before waiting. Returns true if the log is a new file by now, which has to be looked at once more.
   */
  renew(files: RotatedFiles): boolean {
    const log = this.logs.get(files);
    const newest = files.queue.at(-1);
    if (!log || log.newest === newest) return false;
    const isJoining = log.newest === this;
    log.newest = newest;
    const paths = [...new Set([resolve(files.name), newest?.log ?? resolve(files.name)])];
    this.unwatch(
      log,
      log.paths.filter((path) => !paths.includes(path)),
    );
    log.paths = paths;
    for (const path of paths) this.watchBeside(path, log, isJoining);
    log.own?.close();
    log.own = newest && this.logs.size <= FEW ? new PathWatch(files.name, log.wake).renew() : undefined;
    return true;
  }

  remove(files: RotatedFiles): void {
    const log = this.logs.get(files);
    this.logs.delete(files);
    log?.own?.close();
    if (log) this.unwatch(log, log.paths);
  }

  close(): void {
    clearInterval(this.timer);
    for (const { watch } of this.folders.values()) watch.close();
    for (const { own } of this.logs.values()) own?.close();
    this.logs.clear();
  }

  private unwatch(log: Watched, paths: readonly string[]): void {
    for (const path of paths) {
      const folder = this.folders.get(dirname(path));
      folder?.byStem.delete(stemOf(path), log);
      const [other] = folder?.byStem.keys() ?? [];
      if (other !== undefined) continue;
      folder?.watch.close();
      this.folders.delete(dirname(path));
    }
  }

  private watchBeside(path: string, log: Watched, isJoining: boolean): void {
    const folder = this.folders.get(dirname(path)) ?? watchedFolder(dirname(path));
    this.folders.set(dirname(path), folder);
    folder.byStem.add(stemOf(path), log);
    // A new file may lie in a new folder.
    if (!isJoining || !folder.watch.isOn) folder.watch.renew();
  }

  private poll(): void {
    for (const [files, { wake }] of this.nextLogs())
      if (this.logs.size <= FEW || files.mayHaveChanged()) wake();
  }
}

function watchedFolder(path: string): Folder {
  const byStem = new Groups<Watched>();
  const watch = new PathWatch(path, (name, isRenamed) => {
    for (const stem of name ? stemsIn(name) : byStem.keys()) {
      for (const { files, wake } of byStem.get(stem)) {
        if (isRenamed) files.noteRename();
        wake();
      }
    }
  });
  return { watch, byStem };
}
