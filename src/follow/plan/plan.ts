/**
 * Decides which files each log reads, in which order and from where. This folder is pure: it has no I/O, no
 * clock and no `await`. Where it needs evidence, it yields a `Need` and is given the answer.
 *
 * 1. Each known position takes its own file, by inode (`matchByIdentity`).
 * 2. One that has lost its file takes a copy, by content (`matchByContent`).
 * 3. Each log takes the file at its name, unless that is another log's file, or a mere copy of one.
 * 4. If the log has been rotated, the rotated files that are left are unread (`findUnread`).
 * 5. All other numbered files are noted as ignored, so that they are never taken for unread.
 */
import { Fingerprint } from '../../input/fingerprint';
import { isMereCopy, isPrefixOf, storedEndOf } from './compare';
import { Draft, type Match } from './draft';
import { findTrim, matchByContent, matchByIdentity, matchTheRest, setAsideDoubles } from './match';
import { hasSerial, isNumbered } from './names';
import { isFileOf, positionIn, type ReadPosition } from './position';
import { type Asking, ask, type LogPlan, type LogSnapshot, type PlannedFile, type SeenFile } from './types';
import { findUnread, type Unread } from './unread';

const NOTHING_UNREAD: Unread = { files: [], damaged: [], warnings: [], hasMore: false };

/** @param logs All the logs that could lay claim to the same files. No file is given to two of them. */
export function* plan(logs: readonly LogSnapshot[]): Asking<Map<LogSnapshot, LogPlan>> {
  const owners = new Map<string, Draft>();
  const drafts = logs.toSorted(byPrecedence).map((log) => new Draft(log, owners));
  const byPath = new Map(logs.map((log) => [log.path, log]));
  const plans = new Map<LogSnapshot, LogPlan>();
  yield* matchByIdentity(drafts);
  for (const draft of drafts) yield* matchByContent(draft);
  for (const draft of drafts) {
    const parents = draft.log.parents.flatMap((path) => byPath.get(path) ?? []);
    const named = yield* takeName(draft, parents);
    plans.set(draft.log, yield* draft.log.known ? planKnown(draft, named) : planFirstLook(draft, named));
  }
  return plans;
}

/** A known log chooses before a new name, a file before a link to it, and a log before its rotations. */
export function byPrecedence(a: Ranked, b: Ranked): number {
  const rank = ({ status, isLink, path }: Ranked): number =>
    (status === 'new' ? (isLink ? 2 : 1) << 16 : 0) + path.length;
  return rank(a) - rank(b) || (a.path < b.path ? -1 : 1);
}

type Ranked = Pick<LogSnapshot, 'status' | 'isLink' | 'path'>;

/** The file at the log's name, if the log may have it. */
function* takeName(draft: Draft, parents: readonly LogSnapshot[]): Asking<PlannedFile | undefined> {
  const { log, current, owners } = draft;
  const file = log.atName;
  if (!file) return undefined;
  const owner = owners.get(file.id);
  if (owner) {
    const [position, match] = [...owner.matches].find(([, each]) => each.file.id === file.id) ?? [];
    if (!position || !match?.read) return undefined;
    if (owner === draft) return { file, read: match.read, continues: position };
    // A file that grows after its log has come to rest is a log itself from there on.
    const isLetGo = owner.log.status === 'resting' && !owner.log.atName && !owner.isAwake;
    if (!isLetGo || file.size <= match.read.end) return undefined;
    owner.matches.delete(position);
    owners.set(file.id, draft);
    return { file, read: match.read };
  }
  const wasOwn = current !== undefined && isFileOf(current, file);
  for (const { atName, path } of parents) {
    const mayBeCopy = !wasOwn || (file.size > 0 && hasSerial(log.path, path));
    if (atName && mayBeCopy && (yield* isPrefixOf(file, atName))) return undefined;
  }
  owners.set(file.id, draft);
  return { file, read: new Fingerprint() };
}

/** At the first look at a log, the rotated files beside it are history. */
function* planFirstLook(draft: Draft, named: PlannedFile | undefined): Asking<LogPlan> {
  const isLog = named !== undefined || draft.log.status === 'active';
  const rotated = isLog ? yield* ignoreOthers(draft, () => true) : [];
  const files = named ? [{ ...named, isAtName: true }] : [];
  return { ...NOTHING_UNREAD, files, rest: { rotated }, hasName: named !== undefined };
}

function* planKnown(draft: Draft, atName: PlannedFile | undefined): Asking<LogPlan> {
  const { log, current } = draft;
  const trim = atName?.read.end === 0 && !atName.continues ? yield* findTrim(draft, atName.file) : undefined;
  // Without the old file to finish, the position itself moves to the trimmed one.
  if (trim && atName && current && !draft.currentMatch) draft.match(current, atName.file, trim);
  const goesOn = current !== undefined && draft.currentMatch?.file === log.atName && atName !== undefined;
  const named = atName && trim ? { ...atName, read: trim, continues: goesOn ? current : undefined } : atName;
  const isInPlace = goesOn || trim !== undefined;
  yield* matchTheRest(draft, isInPlace);

  const seeksUnread = !isInPlace || log.known?.isBehind === true;
  if (seeksUnread) yield* setAsideDoubles(draft);
  const unread = seeksUnread ? yield* findUnread(draft, named?.file, !isInPlace) : NOTHING_UNREAD;
  const { kept, rotated } = yield* keepOrClose(draft, named, unread);
  const isTrimmed = trim !== undefined || (unread.files[0]?.read.end ?? 0) > 0;
  const files = [
    ...kept.map((each) => (each.continues === current ? { ...each, isTrimmed } : each)),
    ...unread.files.map((each) => ({ ...each, isLate: isInPlace })),
    ...(named && (isInPlace || !unread.hasMore) ? [{ ...named, isAtName: true }] : []),
  ];
  // Beside a log that goes on, a new file may be a copy that is about to be needed, so it stays free.
  const isIgnored = (file: SeenFile): boolean => seeksUnread || trim !== undefined || draft.isHistory(file);
  rotated.push(...(yield* ignoreOthers(draft, isIgnored)));

  // The file of a lost position may be among those that are not whole yet.
  const isBehind = unread.damaged.length > 0 || (isInPlace && unread.hasMore) || undefined;
  const isAwaited = files.length === 0 && draft.isAwake && current !== undefined && draft.lost.has(current);
  if (isBehind) rotated.push(...[...draft.lost].filter((position) => !isAwaited || position !== current));
  const resting =
    !draft.isAwake &&
    rotated.findIndex(({ inode, compressed }) => inode === draft.currentMatch?.file.inode && !compressed);
  const [restsAt] = resting !== false && resting >= 0 ? rotated.splice(resting, 1) : [];
  const rest = { current: isAwaited ? current : restsAt, rotated, isBehind };
  return { ...unread, files, rest, hasName: named !== undefined };
}

/** Divides the matched files into those to have open, and those of which only a position is kept. */
function* keepOrClose(
  draft: Draft,
  named: PlannedFile | undefined,
  unread: Unread,
): Asking<{ kept: PlannedFile[]; rotated: ReadPosition[] }> {
  const { log, current } = draft;
  const positions = [...(log.known?.rotated ?? []), ...(current ? [current] : [])];
  const matched: { position: ReadPosition; match: Match; hasRest: boolean }[] = [];
  for (const position of positions) {
    const match = draft.matches.get(position);
    if (!match || match.file === named?.file) continue;
    const { file, read } = match;
    const size = !read || position.ignored ? 0 : file.isCompressed ? yield* ask('textSize', file) : file.size;
    matched.push({ position, match, hasRest: Number(size) > (read?.end ?? 0) });
  }
  const hasNews = named !== undefined || unread.files.length > 0;
  // A name that is missing at the start of a run may be so only for a moment.
  const mayGoOn =
    matched.some(({ hasRest }) => hasRest) || (log.isFollowed && draft.currentMatch !== undefined);
  draft.isAwake = log.status === 'active' || hasNews || (log.status === 'remembered' && mayGoOn);
  // A writer may still be on the youngest rotation when a run begins.
  const youngest = matched.findLast(({ position }) => position !== current && !position.ignored)?.position;

  const kept: PlannedFile[] = [];
  const rotated: ReadPosition[] = [];
  for (const { position, match, hasRest } of matched) {
    const { file, read } = match;
    const stage = log.open.get(position)?.stage;
    const isWatched = stage
      ? stage !== 'spent'
      : log.open.size === 0 && position === youngest && !file.isCompressed;
    if (read && !position.ignored && draft.isAwake && (hasRest || isWatched || position === current))
      kept.push({ file, read, continues: position, isLate: position !== current && stage !== 'queued' });
    else rotated.push(...(yield* closedPosition(draft, position, match, hasRest)));
  }
  return { kept, rotated };
}

/** What is remembered of a file that is not open. */
function* closedPosition(
  draft: Draft,
  position: ReadPosition,
  { file, read }: Match,
  hasRest: boolean,
): Asking<ReadPosition[]> {
  const copy = draft.copies.get(file.id);
  if (copy) return yield* storedEndOf(copy, position.ignored);
  if (!read && position.compressed && isFileOf(position, file)) return [position];
  if (!read || (file.isCompressed && !hasRest)) return yield* storedEndOf(file, position.ignored);
  if (isFileOf(position, file)) return [position];
  return [positionIn(file, file.modifiedNs, read, position.ignored ? { ignored: true } : undefined)];
}

/** Notes the numbered files that are another log's, and the free ones that pass the test and are no mere copy. */
function* ignoreOthers(draft: Draft, test: (free: SeenFile) => boolean): Asking<ReadPosition[]> {
  const ignored: ReadPosition[] = [];
  const { others, atName } = draft.log;
  for (const file of others) {
    const owner = draft.owners.get(file.id);
    if (file.size === 0 || !isNumbered(file.path, file.log) || draft.setAside.has(file.id)) continue;
    if (owner ? owner === draft : !test(file)) continue;
    const mayBeCopy = !owner && atName && !file.isCompressed;
    if (mayBeCopy && (yield* isMereCopy(file, atName, !file.bornNs || !atName.bornNs))) continue;
    ignored.push(...(yield* storedEndOf(file, true)));
  }
  return ignored;
}
