import { dirname } from 'node:path';
import { SAMPLE_BYTES } from '../input/fingerprint';
import { fileSystemOf } from '../system/descriptors';
import { bytesAt } from '../system/reading';
import { statOf } from './folders';
import type { LogFile } from './log-file';
import { compressionOf, uncompressed } from './names';
import { Neighbours } from './neighbours';
import type { ReadPosition } from './read-position';

const OVERLAYFS = 0x794c7630;
/** From this size on, a gzip file with the time and the length of a known file is taken for it unread. */
const TRUSTED_BYTES = 1 << 20;

/** Neighbours, with the ways in which a position can know its file among them. A file is claimed once. */
export class Claims extends Neighbours {
  /** The file with the inode and the birth time of a position, if it still holds what was read. */
  async claimItself(position: ReadPosition): Promise<LogFile | undefined> {
    if (this.log?.isOf(position)) return !position.ignored && this.log.holds(position) ? this.log : undefined;
    const [stray] = [...this.strays].find(([file, isClaimed]) => !isClaimed && file.isOf(position)) ?? [];
    if (!stray || !(await this.holds(stray, position)))
      return this.claim(position, (file) => file.isOf(position));
    this.strays.set(stray, true);
    return stray;
  }

  /** The first of the likely files that holds what was read. */
  async claim(
    position: ReadPosition,
    isLikely: (file: LogFile) => boolean,
    isRight = (_file: LogFile): boolean => true,
  ): Promise<LogFile | undefined> {
    for (const file of this.unclaimed.filter(isLikely)) {
      if (!(await this.holds(file, position)) || !isRight(file)) continue;
      this.unclaimed = this.unclaimed.filter((each) => each !== file);
      return file;
    }
    return undefined;
  }

  /**
   * A file that has the same time, as a compressed one has. With that much in common it need not be inflated.
   */
  async claimUnchanged(position: ReadPosition): Promise<LogFile | undefined> {
    const { offset, modifiedNs, compressed } = position;
    const hasTime = ({ stats: { mtimeNs } }: LogFile): boolean =>
      [BigInt(modifiedNs), BigInt(modifiedNs) - (BigInt(modifiedNs) % 1_000_000_000n)].includes(mtimeNs);
    const isTrusted = ({ path, storedFd, stats }: LogFile): boolean => {
      if (compressionOf(path) !== 'gz') return compressionOf(path) !== undefined;
      const length = bytesAt(path, storedFd, Math.max(0, Number(stats.size) - 4), 4);
      return offset >= TRUSTED_BYTES && length.length === 4 && length.readUInt32LE() === offset % 2 ** 32;
    };
    const index = compressed ? -1 : this.unclaimed.findIndex((file) => hasTime(file) && isTrusted(file));
    return index < 0 ? this.claim(position, hasTime) : this.unclaimed.splice(index, 1)[0];
  }

  /** The copy of an open file that has lost its name. A compressed one is inflated only the first time. */
  async claimCopyOf(file: LogFile, isLikely: (file: LogFile) => boolean): Promise<LogFile | undefined> {
    const known = file.copy && (await this.claimItself(file.copy.position));
    if (known) return known;
    const end = file.positionIfReadTo(file.size());
    const copy =
      (await this.claimUnchanged(end)) ??
      (await this.claim(end, isLikely)) ??
      (await this.claimShorter(file, isLikely));
    const position = copy && compressionOf(copy.path) ? copy.storedEnd({ compressed: true }) : undefined;
    file.copy = position && { position, bytes: copy?.isInflated ? copy.size() : end.offset };
    return copy;
  }

  /** Whether the log is the file of a position after all, under a new inode number or birth time. */
  isLogRenumbered(position: ReadPosition): boolean {
    const { log } = this;
    const { inode, bornNs, modifiedNs, tailSum } = position;
    if (!log?.holds(position)) return false;
    if (tailSum !== undefined || String(log.bornNs) === bornNs || String(log.stats.mtimeNs) === modifiedNs)
      return true;
    // The first write to a file of an overlay's lower layer copies it. Unlike a new file, the copy leaves
    // the folder's time alone. And a file that is older than its birth was unpacked from an image.
    const folderNs = statOf(dirname(this.realPath))?.mtimeNs ?? 0n;
    const isFromImage = log.stats.ino === BigInt(inode) && BigInt(modifiedNs) < BigInt(bornNs ?? 0);
    return (folderNs < (log.bornNs ?? 0n) || isFromImage) && fileSystemOf(log.fd)?.type === OVERLAYFS;
  }

  /** Sets aside each compressed file that is being made from a plain one that is still there. */
  async dropDoubles(): Promise<void> {
    for (const file of this.unclaimed.filter(({ path }) => compressionOf(path))) {
      const plain = this.opened.find(({ path }) => path === uncompressed(file.path));
      if (!plain || ((await this.makeReadable(file)) && !file.isPrefixOf(plain))) continue;
      this.unclaimed = this.unclaimed.filter((each) => each !== file);
      this.incomplete.delete(file);
    }
  }

  async makeReadable(file: LogFile): Promise<boolean> {
    const compression = compressionOf(file.path);
    if (compression === undefined || file.isInflated) return true;
    if (compression !== 'gz' || this.incomplete.has(file)) return false;
    const isWhole = await (await import('./inflate')).inflate(file, this.around.task);
    if (!isWhole && !this.mayBeAnothers(file.path)) this.incomplete.add(file);
    return isWhole;
  }

  /** A writer may add to a file after gzip has read it. */
  private async claimShorter(
    file: LogFile,
    isLikely: (file: LogFile) => boolean,
  ): Promise<LogFile | undefined> {
    const isShorter = (each: LogFile): boolean =>
      each.isInflated && each.size() >= SAMPLE_BYTES && each.isPrefixOf(file);
    const index = this.unclaimed.findIndex((each) => isLikely(each) && isShorter(each));
    return index < 0 ? undefined : this.unclaimed.splice(index, 1)[0];
  }

  private async holds(file: LogFile, position: ReadPosition): Promise<boolean> {
    if (!position.compressed) return (await this.makeReadable(file)) && file.holds(position);
    return (position.ignored || Number(file.stats.size) === position.offset) && file.holds(position);
  }
}
