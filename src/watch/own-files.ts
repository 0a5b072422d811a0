/** The files that a run writes. If it read one, it would feed on its own output. */
import { type BigIntStats, constants, fstatSync } from 'node:fs';
import { extname, resolve } from 'node:path';
import { statOf } from '../follow/folders';
import { hasSerial, isNumbered, uncompressed } from '../follow/names';
import { isStdin } from '../input/input';
import { flagsOf } from '../system/descriptors';
import { unless } from '../system/errno';
import { isSameFile } from '../system/files';
import type { Loaded, Path } from './config/origin';
import { listOf } from './config/values';

const [STDIN, STDOUT, STDERR] = [0, 1, 2];
/** The folder beside the state, in which its drafts are. */
const TEMPORARY = /(^|\/)\.allor-/;

interface Output {
  /** Where the config names it. */
  readonly key: Path;
  /** Undefined for stdout. */
  readonly path: string | undefined;
}

export class OwnFiles {
  private readonly outputs: Output[];

  constructor(private readonly loaded: Loaded) {
    const { destinations = {}, state } = loaded.config;
    const output = (path: string | undefined, ...key: Path): Output => ({
      key,
      path: path && resolve(loaded.folder, path),
    });
    this.outputs = Object.entries(destinations)
      .filter(([, { kind }]) => kind === 'file' || kind === 'stdout')
      .map(([name, { path }]) => output(path, 'destinations', name, path ? 'path' : 'kind'));
    if (state !== undefined) this.outputs.push(output(state, 'state'));
  }

  /** Throws if a file that the config names as a log is an output, under whatever name. */
  check(): void {
    const { config, folder, blame } = this.loaded;
    for (const name of Object.values(config.sources).flatMap(({ files }) => listOf(files))) {
      const path = resolve(folder, name);
      const stats = isStdin(name) ? statsOf(STDIN) : unless(['ENAMETOOLONG'], () => statOf(path));
      const output = this.outputs.find((each) => each.path === path) ?? this.outputAt(stats);
      if (output)
        throw blame(
          output.key,
          `${name} is watched, so it cannot be written${output.path ? '' : ' as stdout'}`,
        );
    }
  }

  isOutput(stats: BigIntStats): boolean {
    return this.outputAt(stats) !== undefined;
  }

  /**
   * For a file that was found, and not named. It may be a rotation of an output too, or stderr, unless that
   * is appended to, as a log is that others write as well.
   */
  isOwn(path: string, stats: BigIntStats): boolean {
    const absolute = resolve(path);
    return (
      TEMPORARY.test(path) ||
      this.outputs.some((own) => own.path && (own.path === absolute || isMadeFrom(absolute, own.path))) ||
      this.isOutput(stats) ||
      [STDOUT, STDERR].some((fd) => isSameFile(statsOf(fd), stats) && !(flagsOf(fd) & constants.O_APPEND))
    );
  }

  private outputAt(stats: BigIntStats | undefined): Output | undefined {
    if (!stats?.isFile()) return undefined;
    return this.outputs.find(({ path }) => isSameFile(path ? statOf(path) : statsOf(STDOUT), stats));
  }
}

/** A rotation of an output, or one of its dated files under `rollBytes`. */
function isMadeFrom(path: string, own: string): boolean {
  const plain = uncompressed(path);
  const isDated = plain.startsWith(own) && /^-\d{14}\.log$/.test(plain.slice(own.length));
  return isDated || hasSerial(path, own) || (isNumbered(path, own) && extname(plain) === extname(own));
}

function statsOf(fd: number): BigIntStats | undefined {
  return unless(['EBADF'], () => fstatSync(fd, { bigint: true }));
}

export function checkOwnFiles(loaded: Loaded): void {
  new OwnFiles(loaded).check();
}
