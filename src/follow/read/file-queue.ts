import type { Reading } from '../../input/sniff';
import type { Host } from '../disk/host';
import type { OpenFile } from '../disk/open-file';
import type { LogPosition, ReadPosition } from '../plan/position';
import type { LogPlan, OpenPosition } from '../plan/types';
import { LogFile } from './log-file';
import { readPositionOf } from './progress';

/** How long a rotated file is watched after its last line, and how many are. */
const WATCHED_MS = 30_000;
const MOST_WATCHED = 4;
/** Asking for writers can mean going through all the machine's descriptors, so its time is limited. */
const ASKING_SHARE = 0.02;

export type OpenPositions = ReadonlyMap<ReadPosition, OpenPosition & { readonly file: LogFile }>;

/** What it takes to put a plan into effect. */
export interface Adoption {
  /** One for each planned file. They become the log's to close. */
  readonly handles: readonly OpenFile[];
  /** As `known` gave them for this plan. */
  readonly open: OpenPositions;
  /** The start of the file at the log's name, as it was when the plan was made. */
  readonly head: Buffer | undefined;
  /** How much to pass over. */
  readonly start: number | 'end';
}

/**
 * The open files of a log. Each is queued until a newer one has content, since its writer goes on with it until
 * it is told. It is then late, and is watched for a while, for a second writer that is slower to notice.
 */
export class FileQueue {
  /** Oldest first. */
  files: LogFile[] = [];
  private askForWritersAt = 0;

  /** @param rest What is known besides the open files. Undefined until a log without a position is planned. */
  constructor(
    public rest: LogPosition | undefined,
    private readonly host: Host,
    private readonly reading: Reading,
  ) {}

  /** The oldest that is not late. */
  get current(): LogFile | undefined {
    return this.files.find(({ lateSince }) => lateSince === undefined);
  }

  /** The positions for the planner, and the open file of each. */
  known(): { known: LogPosition | undefined; open: OpenPositions } {
    const { rest, files } = this;
    const stageOf = (file: LogFile): OpenPosition['stage'] =>
      this.isSpent(file) ? 'spent' : file.lateSince === undefined ? 'queued' : 'watched';
    const open = new Map(
      files.map((file) => [readPositionOf(file), { file, head: file.read.head, stage: stageOf(file) }]),
    );
    const earlier = [...open.keys()];
    const current = this.current ? earlier.pop() : rest?.current;
    return { known: rest && { ...rest, current, rotated: [...rest.rotated, ...earlier] }, open };
  }

  /** Returns the end for a line that was being handed out, and that no file goes on with. */
  adopt(plan: LogPlan, { handles, open, head }: Adoption): Buffer | undefined {
    const old = this.files;
    let cutOff = old.find(({ isMidLine }) => isMidLine);
    this.files = plan.files.map(({ file: seen, read, continues, isLate, isTrimmed, isAtName }, index) => {
      const before = continues && open.get(continues)?.file;
      const isSame = before?.handle === handles[index] && before.offset === read.end;
      const file = isSame ? before : new LogFile(handles[index], this.reading, read);
      if (before?.isMidLine) Object.assign(file, { format: before.format, isMidLine: true });
      if (before === cutOff) cutOff = undefined;
      file.handle.path = seen.path;
      file.lateSince = isLate ? (before?.lateSince ?? this.host.now()) : undefined;
      file.isTrimmed ||= isTrimmed === true;
      file.plannedHead = isAtName && read.end === 0 ? head : undefined;
      return file;
    });
    this.rest = plan.rest;
    for (const { handle } of old) handle.close();
    return cutOff?.endLine();
  }

  close(): void {
    for (const { handle } of this.files.splice(0)) handle.close();
  }

  /** A file has given some lines, so the older ones are late. */
  noteLines(source: LogFile): void {
    const now = this.host.now();
    if (source.lateSince !== undefined) source.lateSince = now;
    else for (const older of this.files.slice(0, this.files.indexOf(source))) older.lateSince ??= now;
  }

  /** A file has no more lines. If a newer one had content when the plan was made, its writer had moved on by then. */
  noteDry(file: LogFile): void {
    if (this.newerThan(file).some((each) => each.plannedHead?.length ?? each.handle.knownSize))
      file.lateSince ??= this.host.now();
  }

  /** Whether a file is to be watched no longer. The next plan closes it. */
  isSpent(file: LogFile): boolean {
    const newer = this.newerThan(file);
    // An idle log leaves one empty file after another, and none of them takes over from the one before.
    if (file.lateSince === undefined) return newer.length > MOST_WATCHED && file.handle.knownSize === 0;
    const newerLate = newer.filter(({ lateSince }) => lateSince !== undefined);
    return newerLate.length >= MOST_WATCHED || this.host.now() - file.lateSince > WATCHED_MS;
  }

  /** Whether nobody is going to finish the last line of a late file. */
  isAbandoned(file: LogFile): boolean {
    const { host } = this;
    if (this.isSpent(file) || file.handle.storedEnd) return true;
    const askedAt = host.now();
    if (askedAt < this.askForWritersAt) return false;
    if (!host.hasWriter(file.handle.fd)) return true;
    this.askForWritersAt = askedAt + (host.now() - askedAt) / ASKING_SHARE;
    return false;
  }

  private newerThan(file: LogFile): LogFile[] {
    return this.files.slice(this.files.indexOf(file) + 1);
  }
}
