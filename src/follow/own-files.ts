/** The files that a run writes. If it read one, it would feed on its own output. */
import { constants, fstatSync } from 'node:fs';
import { extname, resolve } from 'node:path';
import { flagsOf } from '../system/descriptors';
import { unless } from '../system/errno';
import { idOf, type Stats, statOf } from './disk/host';
import { hasSerial, isNumbered, uncompressed } from './plan/names';

const [STDOUT, STDERR] = [1, 2];
/** The folders in which files are drafted before they get their names. */
const TEMPORARY = /(^|[\\/])\.allor-/;

interface Outputs {
  /** The files that are written by name, and those that are open already. */
  readonly paths: readonly string[];
  readonly descriptors: readonly number[];
  /** Otherwise a stdout or stderr that is appended to may be a log that others write as well. */
  readonly isSoleWriter?: boolean;
}

export class OwnFiles {
  private readonly paths: readonly string[];
  private readonly descriptors: number[];

  constructor(private readonly outputs: Outputs) {
    this.paths = outputs.paths.map((path) => resolve(path));
    this.descriptors = [...outputs.descriptors];
  }

  /** An output that stays open is known by its descriptor, whatever name it is given later. */
  addDescriptor(fd: number): void {
    this.descriptors.push(fd);
  }

  isOutput(stats: Stats): boolean {
    const all = [...this.paths.map(statOf), ...this.descriptors.map(statsOf)];
    return stats.isFile() && all.some((own) => own && idOf(own) === idOf(stats));
  }

  /** For a file that was found, and not named. It may also be a rotation of an output, or stdout or stderr. */
  isOwn(path: string, stats: Stats): boolean {
    const absolute = resolve(path);
    const isStream = (fd: number): boolean => {
      const stream = statsOf(fd);
      if (!stream || idOf(stream) !== idOf(stats)) return false;
      return this.outputs.isSoleWriter === true || !(flagsOf(fd) & constants.O_APPEND);
    };
    return (
      TEMPORARY.test(path) ||
      this.paths.some((own) => own === absolute || isMadeFrom(absolute, own)) ||
      this.isOutput(stats) ||
      [STDOUT, STDERR].some(isStream)
    );
  }
}

/** A rotation of an output, or one of the dated files that it is rolled into. */
function isMadeFrom(path: string, own: string): boolean {
  const plain = uncompressed(path);
  const isDated = plain.startsWith(own) && /^-\d{14}\.log$/.test(plain.slice(own.length));
  return isDated || hasSerial(path, own) || (isNumbered(path, own) && extname(plain) === extname(own));
}

function statsOf(fd: number): Stats | undefined {
  return unless(['EBADF'], () => fstatSync(fd, { bigint: true }));
}
