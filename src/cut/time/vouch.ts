/** Before a cut by time changes a file: makes sure of the time of every line that it removes. */
import { AllorError } from '../../errors';
import type { Lines } from '../../input/block';
import { Dating, type Doubts, type Moment, mayBeBefore, mayBeSince, type Test } from '../../log';
import { doubtful, logOf, selecting } from '../../scan/logs/tests';
import { type Scanner, type Span, searchDown } from '../../scan/scanner';
import { EVERY_UNIT, type Selector } from '../../scan/selector';
import type { Cutting } from '../plan';
import type { Vouching } from '../time-plan';
import type { Boundary } from './boundary';

/** A region, and the period within it, which ends at `end`. */
export interface Division {
  readonly top: number;
  readonly since: Boundary | undefined;
  readonly before: Boundary | undefined;
  readonly end: number;
  readonly bottom: number;
}

/** Lines that are removed, and the reason. */
interface Removal extends Span {
  /** Of the units there, only these go. */
  readonly among: Selector;
  /** If a boundary has moved: the stretch as it was before, on which `refuseMisdated` judges. */
  readonly unmoved?: Span;
  /** They go for being this new, as with `--before`. Then a line in doubt is refused, and otherwise warned of. */
  readonly from?: Moment;
  /** Each holds for the times in an undated line that perhaps ought to stay. */
  readonly mayStay: readonly NonNullable<Doubts['hides']>[];
}

const UNREADABLE =
  'starts like a date that cannot be read, so nothing was removed; mend it, or give --time-format';
const BY_LINE = "go line by line with --where 'time<T'";
const OLDER = `is older than a line above it or in its record, and would be removed with the newer ones; ${BY_LINE}`;
const UNREAD = 'holds a date and time that is not read as its stamp';
const REMEDY = 'if it is an entry of its own, mend it or give --time-format';

/** Throws if a line must not be removed, and warns of one that perhaps should not. */
export async function vouchFor(cutting: Cutting, vouching: Vouching, division: Division): Promise<void> {
  const { scanner } = cutting;
  const removals = removalsOf(cutting, vouching, division);
  // Without one dated line, nothing is known to be old or new.
  if (removals.some(({ start, end }) => start < end)) logOf(scanner.lines).reader.requireTimes();

  // Nearly every log has no doubtful line, and is read just once to show that.
  const inDoubt: Removal[] = [];
  for (const removal of removals) {
    const doubts = { isUnreadable: true, isBefore: removal.from, hides: hidingIn(removal) };
    if (removal.unmoved || (await findLine(scanner.lines, { ...removal, among: EVERY_UNIT }, doubts)))
      inDoubt.push(removal);
  }
  for (const removal of inDoubt) await refuseMisdated(scanner, removal);
  for (const removal of inDoubt) await refuseHidden(scanner, removal);
  await warnOfHidden(scanner, inDoubt, division.since?.movedTo ?? division.before?.movedTo);
}

function removalsOf(
  { scanner, plan }: Cutting,
  { timeTests, where }: Vouching,
  division: Division,
): Removal[] {
  const { setting } = logOf(scanner.lines);
  const { top, since, before, end, bottom } = division;
  const start = since?.offset ?? top;
  const byTests = timeTests.flatMap((test) => mayPass(test, test.when?.(setting) as Moment, plan.complement));
  const unmoved = (from: number, to: number): Span | undefined =>
    (since?.movedTo ?? before?.movedTo) && { start: from, end: to };
  const [firstNew, firstTooNew] = [since?.reached ?? top, before?.reached ?? end];
  if (plan.complement) {
    const mayStay = [...byTests, ...(before ? [mayBeSince(before.moment)] : [])];
    const among = where ? selecting(where) : EVERY_UNIT;
    return [{ start, end, among, unmoved: unmoved(firstNew, firstTooNew), from: since?.moment, mayStay }];
  }
  const among = EVERY_UNIT;
  return [
    since && {
      start: top,
      end: start,
      among,
      unmoved: unmoved(top, firstNew),
      mayStay: [mayBeSince(since.moment)],
    },
    where && { start, end, among: { all: [], none: [where] }, mayStay: byTests },
    before && {
      start: end,
      end: bottom,
      among,
      unmoved: unmoved(firstTooNew, bottom),
      from: before.moment,
      mayStay: [],
    },
  ].filter((removal) => removal !== undefined);
}

/** Which times in an undated line could have kept it, had the test been given them. */
function mayPass({ operator, isNegated }: Test, moment: Moment, complement: boolean): Removal['mayStay'] {
  if (operator === '=' || isNegated) return [mayBeSince(moment), mayBeBefore(moment)];
  return [operator.startsWith('>') !== complement ? mayBeSince(moment) : mayBeBefore(moment)];
}

function hidingIn({ from, mayStay }: Removal): Doubts['hides'] {
  const tests = from ? [...mayStay, mayBeSince(from), mayBeBefore(from)] : mayStay;
  return (times) => tests.some((test) => test(times));
}

/** Refuses to remove a line that starts like a date and cannot be read, or that is dated too early to go. */
async function refuseMisdated({ lines: scanner }: Scanner, removal: Removal): Promise<void> {
  const line = await findLine(
    scanner,
    { ...removal, ...removal.unmoved },
    { isUnreadable: true, isBefore: removal.from },
  );
  if (!line) return;
  const { from, to } = (await scanner.text.linesAt(line.start, line.end)) as Lines;
  const isUnreadable = logOf(scanner).reader.moveTo(from, to).dating() === Dating.Unreadable;
  throw await refusal(scanner, line, isUnreadable ? UNREADABLE : OLDER);
}

async function refuseHidden(scanner: Scanner, removal: Removal): Promise<void> {
  const line = removal.from && (await findLine(scanner, removal, { hides: mayBeSince(removal.from) }));
  if (line) throw await refusal(scanner, line, `${UNREAD}, so nothing was removed; ${BY_LINE}`);
}

/** @param moved The line to which a boundary has moved. */
async function warnOfHidden(scanner: Scanner, removals: Removal[], moved: Span | undefined): Promise<void> {
  let removed: Span | undefined;
  for (const removal of removals) removed ??= await findLine(scanner, removal, { hides: hidingIn(removal) });
  const first = removed ?? moved;
  if (!first) return;
  const effects = [
    removed ? 'and the cut removes it' : 'so the cut moves up to keep it',
    ...(removed && moved
      ? [`but moves up to keep line ${await numberOf(scanner, moved)}, which holds one too`]
      : []),
  ];
  const problem = `line ${await numberOf(scanner, first)} ${UNREAD}, ${effects.join(', ')}; ${REMEDY}`;
  scanner.text.warnings.add('unread-time', problem);
}

/** The first doubtful line in the units that `among` selects. */
async function findLine(
  scanner: Scanner,
  { start, end, among }: Pick<Removal, 'start' | 'end' | 'among'>,
  doubts: Doubts,
): Promise<Span | undefined> {
  const test = doubtful(doubts);
  const unit = await searchDown(scanner, { all: [test, ...among.all], none: among.none }, start, end, 1);
  return unit && searchDown(scanner.lines, selecting(test), unit.start, unit.end, 1);
}

async function refusal(scanner: Scanner, line: Span, problem: string): Promise<AllorError> {
  return new AllorError('TIME', scanner.text.name, `line ${await numberOf(scanner, line)} ${problem}`);
}

async function numberOf({ lines, text }: Scanner, line: Span): Promise<number> {
  return (await lines.count(text.start, line.start)) + 1;
}
