import { AllorError } from '../../errors';
import { FileInput, type Opening } from '../../follow/file-input';
import type { FollowedFile } from '../../follow/followed-file';
import type { LogFile } from '../../follow/log-file';
import type { Detected } from '../../input/detect';
import { NUL } from '../../input/format';
import { SAMPLE_BYTES } from '../../input/sniff';
import { FileSource } from '../../input/source';
import type { Context } from './context';
import type { Home } from './followed-log';
import { type Owner, Stream } from './stream';

/** The lines of a followed file. Each of its steps can be tried again after a failure. */
export class FileStream extends Stream {
  private input: FileInput | undefined;
  private opened: (Opening & { detected: Detected }) | undefined;
  private isOver = false;
  private checked: LogFile | undefined;

  /** @param base How much of the file's stream has gone to earlier ones. */
  constructor(
    context: Context,
    owner: Owner,
    private readonly home: Home,
    readonly file: FollowedFile,
    readonly backlogBytes: number,
    private readonly base = 0,
  ) {
    super(context, owner, ({ offset, takers }) => {
      file.markDone(base + offset);
      home.places.setTakers(owner.label, takers);
    });
  }

  get isInBacklog(): boolean {
    return (this.reader?.offset ?? 0) < this.backlogBytes;
  }

  async hasBacklog(): Promise<boolean> {
    return (
      this.isInBacklog && Boolean(await this.opened?.detected.source.hasMore(this.reader?.offset ?? 0, 0))
    );
  }

  /** From here on, it hears of what happens to the file. */
  look(): Promise<void> {
    const { settings, watcher } = this.context;
    this.input ??= new FileInput(this.owner.label, this.file, this.home.around, settings.keepsState, watcher);
    if (this.isOver) this.input.end();
    return this.file.look();
  }

  /** Waits until there is a line, or will be none. */
  async open(): Promise<void> {
    this.opened ??= await this.input?.open(this.sharing);
  }

  /** Returns false if it has ended with nothing to read. */
  async start(waitsForLines: boolean): Promise<boolean> {
    const { label } = this.owner;
    const { once, keepsState } = this.context.settings;
    const { detected: text, opened } = this.opened as Opening & { detected: Detected };
    this.refuseOutput();
    if (this.reader) return true;
    if (waitsForLines && (await text.source.extent(0)) === 0) return false;
    await this.aside();
    const above = opened.above && { lines: opened.above(), takers: this.home.places.takersOf(label) };
    const modified =
      once && !keepsState ? Number(this.file.files.queue[0]?.stats.mtimeMs ?? Date.now()) : undefined;
    this.begin({ label, text, follows: !once, above, modified });
    return true;
  }

  /** A link can make an output of a log at any time. */
  refuseOutput(): void {
    const newest = this.file.files.queue.at(-1);
    if (newest && newest !== this.checked && this.context.ownFiles.isOutput(newest.stats))
      throw new AllorError('USAGE', this.owner.label, 'allor-watch writes this file, so it is not read');
    this.checked = newest;
  }

  async pause(): Promise<void> {
    await this.reader?.putAway();
    this.leave();
  }

  end(): void {
    this.isOver = true;
    this.input?.end();
  }

  retire(): void {
    this.isOver = true;
    this.input?.retire();
  }

  isAtBinary(): boolean {
    const [first, ...later] = this.file.files.queue;
    return first !== undefined && isBinary(first) && (later.length === 0 || first.offset < first.size());
  }

  /** Gives up on the files that are binary. Returns whether the newest that has content is not. */
  passBinaries(): boolean {
    const { held } = this.file.files;
    for (const file of held) file.learnFormat();
    const binaries = held.filter(isBinary);
    for (const file of binaries) file.moveTo(file.size());
    const newest = held.findLast((file) => file.size() > 0);
    return newest !== undefined && !binaries.includes(newest);
  }

  /** Gives up on all that the log holds, and gives the stream of what it gets from now on. */
  fromEnd(): FileStream {
    for (const each of this.file.files.held) each.moveTo(each.format ? each.endOfLines() : each.offset);
    return this.anew();
  }

  /** The stream that begins where the files stand. */
  anew(): FileStream {
    const { file } = this;
    const base = this.base + (this.opened?.detected.source.seenSize ?? 0);
    this.close();
    file.files.format = undefined;
    file.markDone(base);
    return new FileStream(this.context, this.owner, this.home, file, 0, base);
  }

  /** The file stays open. */
  close(): void {
    this.context.watcher?.remove(this.file.files);
    this.opened?.opened.close();
  }
}

/** Hands over the last records above where a file is to be read from. */
export async function showHistory(file: LogFile, owner: Owner, context: Context): Promise<void> {
  const { label } = owner;
  const format = file.learnFormat();
  if (!format || file.offset === 0) return;
  const stream = new Stream(context, owner);
  const text = {
    name: label,
    source: new FileSource(label, file.fd, 0, file.offset),
    format,
    start: format.mark.length,
  };
  try {
    await stream.aside();
    await stream.begin({ label, text, follows: false }).skipToLast(context.settings.history);
    while (!owner.isOverdue && (await stream.step('history')));
  } finally {
    stream.leave();
  }
}

/** NULs at the very top are no sign of that, since a truncation under a writer leaves them. */
export function isBinary(file: LogFile): boolean {
  const head = file.bytesAt(0, SAMPLE_BYTES);
  return (
    file.format?.encoding.unitBytes !== 2 && head.includes(NUL, head.findIndex((byte) => byte !== NUL) >>> 0)
  );
}
