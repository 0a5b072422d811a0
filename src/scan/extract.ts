/**
 * Takes selected units out of the scanner: their text as UTF-8, and the time and the level of each. `bounds`
 * is always the start and the end of each unit, in order.
 */
import { BLOCK_BYTES, type Lines } from '../input/block';
import { type Level, type Moment, millisecondsAt } from '../log';
import type { LineScanner } from './line-scanner';
import type { LogLines } from './logs/log-lines';
import type { FieldReader } from './record-fields';

/** What the first line of a unit says, or inherits from the dated line above it. */
export interface UnitFacts {
  /** In milliseconds since 1970. */
  readonly ownTime: number | undefined;
  readonly level: Level | null;
  /** The unit is known to be a JSON object and a line end, and nothing else. */
  readonly isObject?: boolean;
  /** Reads its fields once it has left the scanner. */
  readonly fieldReader?: FieldReader;
}

/** Some units, copied one after another into memory of their own. */
export interface Extract {
  readonly memory: Buffer;
  /** Where each unit ends in `memory`. */
  readonly ends: readonly number[];
  /** Empty unless the facts were asked for. */
  readonly facts: readonly UnitFacts[];
}

/** The units that lie in one block: `count` of them, from `bounds[first]` on. */
interface Group {
  readonly lines: Lines;
  readonly bounds: readonly number[];
  readonly first: number;
  readonly count: number;
}

/** The furthest that a Date reaches. */
const MAX_TIME = 8.64e15;
export const NO_FACTS: UnitFacts = { ownTime: undefined, level: null };

export async function extract(
  scanner: LineScanner,
  bounds: readonly number[],
  withFacts: boolean,
): Promise<Extract[]> {
  const extracts: Extract[] = [];
  for (let first = 0; first < bounds.length; ) {
    const group = await groupAt(scanner, bounds, first);
    const facts = withFacts ? await factsOfGroup(scanner, group) : [];
    const isInBlock = bounds[first + 1] <= group.lines.end;
    const copy = isInBlock
      ? copyGroup(scanner, group)
      : await copyLong(scanner, bounds[first], bounds[first + 1]);
    extracts.push({ ...copy, facts });
    first += 2 * group.count;
  }
  return extracts;
}

/** The facts alone, with nothing copied. */
export async function factsAt(scanner: LineScanner, bounds: readonly number[]): Promise<UnitFacts[]> {
  let facts: UnitFacts[] = [];
  while (facts.length * 2 < bounds.length)
    facts = facts.concat(await factsOfGroup(scanner, await groupAt(scanner, bounds, facts.length * 2)));
  return facts;
}

/** Undefined for a moment that a Date cannot hold. */
export function timeOf(moment: Moment): number | undefined {
  const time = millisecondsAt(moment);
  return Math.abs(time) <= MAX_TIME ? time : undefined;
}

/** A unit that runs on into the next block is a group by itself. */
async function groupAt(scanner: LineScanner, bounds: readonly number[], first: number): Promise<Group> {
  const lines = (await scanner.text.linesAt(bounds[first], bounds[bounds.length - 1])) as Lines;
  let after = first;
  while (after < bounds.length && bounds[after + 1] <= lines.end) after += 2;
  return { lines, bounds, first, count: Math.max((after - first) / 2, 1) };
}

async function factsOfGroup(scanner: LineScanner, group: Group): Promise<UnitFacts[]> {
  const log = scanner.log as LogLines;
  await log.readerAt(group.lines);
  return readFacts(scanner, log, group);
}

function readFacts(scanner: LineScanner, log: LogLines, { lines, bounds, first, count }: Group): UnitFacts[] {
  const { block } = lines;
  const { reader } = log;
  const facts: UnitFacts[] = [];
  for (let at = first; facts.length < count; at += 2) {
    const from = block.addressOf(bounds[at]);
    const below = scanner.lineBelow(from);
    const isLine =
      bounds[at + 1] <= lines.end && block.addressOf(bounds[at + 1]) === below && below <= endOf(lines);
    const moment = reader.moveTo(from, below).effectiveMoment();
    facts.push({
      ownTime: moment && timeOf(moment),
      level: reader.effectiveLevel(),
      isObject: isLine && reader.isWholeObject(),
      fieldReader: log.fieldReader(),
    });
  }
  return facts;
}

/** Gathers the units in the kernel's memory and copies them out in one go, which is far faster than one by one. */
function copyGroup(scanner: LineScanner, { lines, bounds, first, count }: Group): Omit<Extract, 'facts'> {
  const { kernel } = scanner.engine;
  const { block } = lines;
  // Lines that arrive late may be wanted twice: by themselves, and as part of their record.
  const start = kernel.area('extract', 2 * Math.max(lines.to - lines.from, BLOCK_BYTES));
  const { bytes } = kernel;
  const ends: number[] = [];
  let size = 0;
  for (let at = first; ends.length < count; at += 2) {
    const from = block.addressOf(bounds[at]);
    const to = Math.min(block.addressOf(bounds[at + 1]), endOf(lines));
    bytes.copyWithin(start + size, from, to);
    size += to - from;
    ends.push(size);
  }
  return { memory: Buffer.from(bytes.subarray(start, start + size)), ends };
}

/** Copies one unit that runs through several blocks. */
async function copyLong(scanner: LineScanner, start: number, end: number): Promise<Omit<Extract, 'facts'>> {
  const { text, engine } = scanner;
  const parts: Buffer[] = [];
  for (let lines = await text.linesAt(start, end); lines; lines = await text.linesAt(lines.end, end))
    parts.push(Buffer.from(engine.kernel.bytes.subarray(lines.from, endOf(lines))));
  const memory = Buffer.concat(parts);
  return { memory, ends: [memory.length] };
}

/** Leaves out the terminator that a block adds to an unfinished last line. */
function endOf({ to, unterminated }: Lines): number {
  return unterminated ? to - 1 : to;
}
