/** What a record needs of the lines outside its block: the other parts of a long line, or its own second line. */
import { BLOCK_BYTES, type Lines, PAGE_BYTES } from '../../input/block';
import type { Text } from '../../input/text';
import {
  type LogReader,
  LongLines,
  MAX_JOINED_BYTES,
  MAX_LINES_BETWEEN_PARTS,
  NONE_OPEN,
  type OpenStreams,
  type Stretch,
  type Surroundings,
} from '../../log';
import type { Beside } from './beside';

/** Gives the start and the end address of each line at which `--record-start` starts a record. */
export type StartsFinder = (lines: Lines) => Promise<Uint32Array>;

export class RecordContext {
  /** Set when a stream has not yet given the lines below that a line needs. Whoever waits for them clears it. */
  lackedLines = false;
  /** A stream is known to have whole lines up to here, so reading them does not wait. */
  private readTo = 0;
  /** A stream lets go only of whole records, so no long line is open here. */
  private releasedTo: number;
  private lastOpen: { offset: number; open: OpenStreams } | undefined;

  constructor(
    private readonly text: Text,
    private readonly reader: LogReader,
    private readonly beside: Beside,
    private readonly findStarts: StartsFinder | undefined,
  ) {
    this.releasedTo = text.start;
  }

  get hasStartTest(): boolean {
    return this.findStarts !== undefined;
  }

  noteRead({ end }: Lines): void {
    this.readTo = Math.max(this.readTo, end);
  }

  noteReleased(offset: number): void {
    this.releasedTo = Math.max(this.releasedTo, offset);
  }

  /** Undefined unless the input has containers. */
  async longLinesIn(lines: Lines): Promise<LongLines | undefined> {
    const { reader } = this;
    if (!this.hasContainers(lines)) return undefined;
    return new LongLines(reader.wrappers, lines, await this.openAbove(lines.start));
  }

  /** @param needsLevels A level or a time is asked for, and later lines of a record may give those. */
  async around(lines: Lines, needsLevels: boolean): Promise<Surroundings['records']> {
    const longLines = await this.longLinesIn(lines);
    const starts = needsLevels && this.findStarts ? startsAmong(await this.findStarts(lines)) : undefined;
    const open = longLines?.openAt(lines.to) ?? NONE_OPEN;
    const wantsRest = needsLevels && longLines !== undefined;
    const isNeeded = open.size > 0 || wantsRest || (needsLevels && this.lastLacksLevel(lines, starts));
    const below = isNeeded ? await this.copyBelow(lines.end, open, wantsRest, starts) : undefined;
    if (longLines) longLines.below = below;
    return { longLines, below, starts };
  }

  /** A file may turn into a container's log after its first lines, so the first line of each block is asked too. */
  private hasContainers({ from, to }: Lines): boolean {
    const { habits, wrappers, memory, eol } = this.reader;
    habits.hasContainers ||= from < to && wrappers.read(from, memory.call.lineEnd(from, eol));
    return habits.hasContainers;
  }

  private async openAbove(offset: number): Promise<OpenStreams> {
    if (this.lastOpen?.offset === offset) return this.lastOpen.open;
    const { text, releasedTo } = this;
    const { memory, eol, wrappers } = this.reader;
    const other = this.beside.inBlocksOf(4 * PAGE_BYTES);
    let top = offset;
    for (let left = MAX_LINES_BETWEEN_PARTS; left > 0 && top > releasedTo; ) {
      const held = text.held(top - 1, top);
      const lines =
        (held && text.heldLines(Math.max(held.start, releasedTo), top)) ??
        (await other.linesBefore(top, releasedTo));
      let at = lines.to;
      for (; left > 0 && at > lines.from; left--) at = memory.call.lineStart(lines.from, at - 1, eol);
      top = lines.block.offsetOf(at);
    }
    let open = NONE_OPEN;
    while (top < offset) {
      const lines = text.heldLines(top, offset) ?? ((await other.linesAt(top, offset)) as Lines);
      open = wrappers.openAfter(lines, open);
      top = lines.end;
    }
    this.lastOpen = { offset, open };
    return open;
  }

  private lastLacksLevel(lines: Lines, starts: ReadonlySet<number> | undefined): boolean {
    const { reader } = this;
    if (lines.from === lines.to) return false;
    const last = reader.memory.call.lineStart(lines.from, lines.to - 1, reader.eol);
    reader.enter({ lines }).moveTo(last, lines.to);
    return reader.level() === null && (starts?.has(last) ?? reader.startsRecord());
  }

  private hasStartAmong(lines: Stretch): boolean {
    const { reader } = this;
    reader.enter({ lines });
    for (let at = lines.from; at < lines.to; at = reader.line.end)
      if (reader.moveTo(at, reader.memory.call.lineEnd(at, reader.eol)).startsRecord()) return true;
    return false;
  }

  /**
   * Copies at least one line from `offset` on, and goes on while a long line is open.
   * @param wantsRest It also goes on until another record starts.
   */
  private async copyBelow(
    offset: number,
    openAbove: OpenStreams,
    wantsRest: boolean,
    starts?: Set<number>,
  ): Promise<Stretch | undefined> {
    const { memory, wrappers } = this.reader;
    const { knownSize } = this.text.source;
    const other = this.beside.inBlocksOf(openAbove.size > 0 ? BLOCK_BYTES : PAGE_BYTES);
    let from = 0;
    let size = 0;
    let isFirstAStart = false;
    let isInRecord = wantsRest;
    for (
      let at = offset, open = openAbove;
      (size === 0 || open.size > 0 || isInRecord) && size < MAX_JOINED_BYTES;
    ) {
      const lines = await other.linesAt(at, knownSize ?? this.readTo);
      this.lackedLines ||= !lines && knownSize === undefined;
      if (!lines) break;
      if (size === 0 && starts) isFirstAStart = (await this.findStarts?.(lines))?.[0] === lines.from;
      from = memory.area('lines below', size + lines.to - lines.from, size);
      memory.bytes.copyWithin(from + size, lines.from, lines.to);
      size += lines.to - lines.from;
      isInRecord &&= open.size > 0 || !this.hasStartAmong(lines);
      open = wrappers.stillOpenAfter(lines, open);
      at = lines.end;
    }
    if (isFirstAStart) starts?.add(from);
    return size > 0 ? { from, to: from + size } : undefined;
  }
}

function startsAmong(hits: Uint32Array): Set<number> {
  const starts = new Set<number>();
  for (let at = 0; at < hits.length; at += 2) starts.add(hits[at]);
  return starts;
}
