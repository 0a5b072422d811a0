/** Answers the planner's questions from the files. */
import { dirname } from 'node:path';
import { BLOCK_BYTES } from '../../input/block';
import { type Fingerprint, SAMPLE_BYTES } from '../../input/fingerprint';
import type { Reading } from '../../input/sniff';
import { failedWith, unless } from '../../system/errno';
import type { Task } from '../../system/task';
import { type Host, statOn } from '../disk/host';
import { OpenFile } from '../disk/open-file';
import { digestOf, indexAfterTail, type ReadPosition } from '../plan/position';
import type { Asking, Questions, SeenFile } from '../plan/types';
import { LogFile } from '../read/log-file';

/** So many decompressed files are kept while a plan is worked out, besides those that it is going to read. */
const MOST_KEPT = 16;
/** A compressed file that has been damaged so often in a row, and is still changing, is not waited for. */
const MOST_TRIES = 3;
/** That holds only just after the last try, since the file may be whole by any later time. */
const JUST_NOW_MS = 10;
const FORGOTTEN_MS = 60_000;

/**
 * Thrown when a plan cannot be finished now: the files have changed under it, or it needs `work` that takes
 * time. Nothing is carried over but what that work learns. The next attempt starts from a new look.
 */
export class Postponed {
  constructor(readonly work?: () => Promise<void>) {}
}

/** What it has taken time to learn of one file. */
interface Findings {
  usedAt: number;
  /** By the digests of the file's head and of what was sought. */
  readonly tails: Map<string, number | undefined>;
  /** Of a compressed file, as it was at this stamp. */
  text?: { stamp: string; size: number | 'damaged' | 'unreadable'; samples: Map<number, Fingerprint> };
  handle?: OpenFile;
  failures: number;
  triedAt?: number;
}

export class Evidence implements Questions {
  /** The files that are open, by their ids. Set it for each attempt. */
  held: ReadonlyMap<string, OpenFile> = new Map();
  private readonly findings = new Map<string, Findings>();
  private keptCount = 0;

  constructor(
    private readonly host: Host,
    private readonly reading: Reading,
    private readonly task: Task,
  ) {}

  /** Runs a pure computation to its end, or throws `Postponed`. */
  answer<Result>(asking: Asking<Result>): Result {
    let step = asking.next();
    while (!step.done) step = asking.next(Reflect.apply(this[step.value.question], this, step.value.args));
    return step.value;
  }

  textSize(file: SeenFile): number | 'damaged' | 'unreadable' {
    if (!this.isPacked(file))
      return this.use(file, ({ knownSize }) => (file.isCompressed ? knownSize : file.size)) ?? 'unreadable';
    const { text } = this.findingsOn(file);
    if (text?.stamp === stampOf(file)) return text.size;
    if (!this.canDecompress(file)) return 'unreadable';
    if (this.isGivenUp(file)) return 'damaged';
    throw new Postponed(() => this.decompress(file, false));
  }

  sample(file: SeenFile, offset: number): Fingerprint | undefined {
    if (!this.isPacked(file)) return this.sampleOf(file, offset, file.isCompressed ? 'fd' : 'storedFd');
    const findings = this.findingsOn(file);
    const { text, handle } = findings;
    const isKnown = text?.stamp === stampOf(file) || !this.canDecompress(file) || this.isGivenUp(file);
    if (isKnown && typeof this.textSize(file) !== 'number') return undefined;
    const sample = isKnown ? (text?.samples.get(offset) ?? handle?.sampleAt(offset)) : undefined;
    if (!sample) throw new Postponed(() => this.decompress(file, false, offset));
    text?.samples.set(offset, sample);
    return sample;
  }

  storedSample(file: SeenFile, offset: number): Fingerprint | undefined {
    return this.sampleOf(file, offset, 'storedFd');
  }

  endOfLines(file: SeenFile): number {
    const handle = this.openText(file);
    try {
      return new LogFile(handle, this.reading).endOfLines();
    } finally {
      handle.close();
    }
  }

  findTail(file: SeenFile, position: ReadPosition): number | undefined {
    const head = this.sample(file, SAMPLE_BYTES)?.head;
    if (head?.length !== SAMPLE_BYTES) return undefined;
    const { tails } = this.findingsOn(file);
    const key = `${digestOf(head)} ${position.tailSha256}`;
    const offset = tails.get(key);
    const isThere = (at: number): boolean =>
      digestOf(this.sample(file, at)?.tail ?? head) === position.tailSha256;
    if (tails.has(key) && (offset === undefined || isThere(offset))) return offset;
    throw new Postponed(async () => void tails.set(key, await this.seekTail(file, position)));
  }

  /**
   * The first write to a file of an overlay's lower layer copies it. Unlike a new file, the copy leaves the
   * folder's time alone. And a file that is older than its birth was unpacked from an image.
   */
  isCopiedUp(file: SeenFile, { inode, modifiedNs, bornNs }: ReadPosition): boolean {
    const folderNs = statOn(this.host, dirname(file.log))?.mtimeNs ?? 0n;
    const isFromImage = file.inode === inode && BigInt(modifiedNs) < BigInt(bornNs ?? 0);
    const hasSigns = folderNs < (file.bornNs ?? 0n) || isFromImage;
    return hasSigns && this.use(file, ({ fd }) => this.host.isOnOverlay(fd)) === true;
  }

  wasDamaged(file: SeenFile): boolean {
    return this.findingsOn(file).failures > 0;
  }

  canDecompress(file: SeenFile): boolean {
    return this.host.canDecompress(file.path);
  }

  prepare(files: readonly SeenFile[]): void {
    const unknown = files.filter((file) => {
      if (!this.isPacked(file) || !this.canDecompress(file)) return false;
      const { text } = this.findingsOn(file);
      return text?.stamp !== stampOf(file) && !this.isGivenUp(file);
    });
    if (unknown.length === 0) return;
    throw new Postponed(async () => {
      for (const file of unknown) await this.decompress(file, true);
    });
  }

  /** Opens a file so that its text can be read. It is the caller's to close. */
  openText(file: SeenFile): OpenFile {
    if (!this.isPacked(file)) return this.open(file);
    const { handle, text } = this.findingsOn(file);
    if (handle && text?.stamp === stampOf(file)) return handle.share();
    throw new Postponed(() => this.decompress(file, true));
  }

  /** Lets `work` read a file's stored bytes. Undefined if allor may not open it. */
  use<Result>(file: SeenFile, work: (handle: OpenFile) => Result): Result | undefined {
    const handle = unless(['EACCES'], () => this.open(file));
    try {
      return handle && work(handle);
    } finally {
      handle?.close();
    }
  }

  /** The plan for these files is over, so their decompressed text is no longer needed. */
  release(files: readonly SeenFile[]): void {
    for (const file of this.findings.size > 0 ? files : []) {
      const findings = this.findings.get(keyOf(file));
      if (findings) this.dropText(Object.assign(findings, { failures: 0 }));
    }
  }

  /** Forgets the files that no plan has asked about for a while, or with 0 all. */
  forget(ms = FORGOTTEN_MS): void {
    for (const [key, findings] of this.findings) {
      if (this.host.now() - findings.usedAt < ms) continue;
      this.dropText(findings);
      this.findings.delete(key);
    }
  }

  private sampleOf(file: SeenFile, offset: number, which: 'fd' | 'storedFd'): Fingerprint | undefined {
    const sample = this.use(file, (handle) => handle.sampleAt(offset, handle[which]));
    const isShort = sample !== undefined && sample.tail.length < Math.min(offset, SAMPLE_BYTES);
    if (isShort && which === 'storedFd' && offset <= file.size) throw new Postponed();
    return sample;
  }

  private isGivenUp(file: SeenFile): boolean {
    const { failures, triedAt = 0 } = this.findingsOn(file);
    return failures >= MOST_TRIES && this.host.now() - triedAt < JUST_NOW_MS;
  }

  private isPacked(file: SeenFile): boolean {
    return file.isCompressed && !this.held.get(file.id)?.storedEnd;
  }

  private open(file: SeenFile): OpenFile {
    const held = this.held.get(file.id);
    return held?.isClosed === false ? held.share() : openSeen(this.host, file);
  }

  private findingsOn(file: SeenFile): Findings {
    const findings = this.findings.get(keyOf(file)) ?? { usedAt: 0, tails: new Map(), failures: 0 };
    this.findings.set(keyOf(file), findings);
    findings.usedAt = this.host.now();
    return findings;
  }

  private dropText(findings: Findings): void {
    if (findings.handle) this.keptCount--;
    findings.handle?.close();
    findings.handle = undefined;
  }

  /** @param keeps The text is going to be read. @param offset Where a sample is wanted. */
  private async decompress(file: SeenFile, keeps: boolean, offset?: number): Promise<void> {
    const stamp = stampOf(file);
    const known = this.findingsOn(file);
    if (known.text?.stamp === stamp && (known.handle || typeof known.text.size !== 'number')) return;
    const handle = unless(['EACCES'], () => openSeen(this.host, file));
    try {
      const isWhole = await handle?.decompress(this.task);
      this.task.throwIfAborted();
      const findings = this.findingsOn(file);
      const samples = findings.text?.stamp === stamp ? findings.text.samples : new Map<number, Fingerprint>();
      this.dropText(findings);
      findings.text = {
        stamp,
        samples,
        size: !handle ? 'unreadable' : isWhole ? handle.knownSize : 'damaged',
      };
      findings.triedAt = this.host.now();
      findings.failures = isWhole ? 0 : findings.failures + 1;
      if (!handle || !isWhole) return;
      for (const at of [handle.knownSize, offset ?? 0]) samples.set(at, handle.sampleAt(at));
      if (!keeps && this.keptCount >= MOST_KEPT) return;
      findings.handle = handle.share();
      this.keptCount++;
    } finally {
      handle?.close();
    }
  }

  private async seekTail(file: SeenFile, position: ReadPosition): Promise<number | undefined> {
    // Half-way through an overwrite, the new text is followed by the old. allor holds the lock until it is done.
    if (file.inode === position.inode && file.size >= position.offset)
      await this.host.awaitUnlocked(file.path, this.task);
    if (this.isPacked(file)) await this.decompress(file, true);
    const handle = this.openText(file);
    try {
      for (let start = 0; ; start += BLOCK_BYTES) {
        const bytes = handle.bytesAt(start, Math.min(BLOCK_BYTES + SAMPLE_BYTES, position.offset - start));
        const end = indexAfterTail(bytes, position);
        if (end > 0) return start + end;
        if (bytes.length < BLOCK_BYTES + SAMPLE_BYTES) return undefined;
        await this.task.breathe();
      }
    } finally {
      handle.close();
    }
  }
}

/** Opens a path, or throws `Postponed` if it is gone, or has a lease on it that the open has begun to break. */
export function openOrPostpone(host: Host, path: string, log: string): OpenFile {
  try {
    return new OpenFile(host, path, log);
  } catch (error) {
    throw failedWith(error, 'ENOENT', 'EAGAIN') ? new Postponed() : error;
  }
}

function openSeen(host: Host, file: SeenFile): OpenFile {
  const handle = openOrPostpone(host, file.path, file.log);
  if (handle.id === file.id && handle.bornNs === file.bornNs) return handle;
  handle.close();
  throw new Postponed();
}

function keyOf({ id, bornNs }: SeenFile): string {
  return `${id} ${bornNs}`;
}

function stampOf({ size, modifiedNs }: SeenFile): string {
  return `${size} ${modifiedNs}`;
}
