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
import { isPrefixOf } from './compare';
import { Draft } from './draft';
import { ignoreOthers, keepOrClose } from './keep';
import { findTrim, matchByContent, matchByIdentity, matchTheRest, setAsideDoubles } from './match';
import { hasSerial } from './names';
import { isFileOf } from './position';
import type { Asking, LogPlan, LogSnapshot, PlannedFile, SeenFile } from './types';
import { findUnread, type Unread } from './unread';

const NOTHING_UNREAD: Unread = { files: [], damaged: [], warnings: [], hasMore: false };

/** @param logs All the logs that could lay claim to the same files. No file is given to two of them. */
export function* plan(logs: readonly LogSnapshot[]): Asking<Map<LogSnapshot, LogPlan>> {
  const owners = new Map<string, Draft>();
  const drafts = logs.toSorted(byPrecedence).map((log) => new Draft(log, owners));
  const byPath = new Map(logs.map((log) => [log.path, log]));
  const plans = new Map<LogSnapshot, LogPlan>();
  const known = drafts.filter(({ log }) => log.known);
  if (known.length > 0) yield* matchByIdentity(known);
  for (const draft of known) yield* matchByContent(draft);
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

/** @param atName As `takeName` gave it. */
function* planKnown(draft: Draft, atName: PlannedFile | undefined): Asking<LogPlan> {
  const { log, current } = draft;
  const trim = atName?.read.end === 0 && !atName.continues ? yield* findTrim(draft, atName.file) : undefined;
  // Without the old file to finish, the position itself moves to the trimmed one.
  if (trim && atName && current && !draft.currentMatch) draft.match(current, atName.file, trim);
  const goesOn = current !== undefined && draft.currentMatch?.file === log.atName && atName !== undefined;
  const named = atName && trim ? { ...atName, read: trim, continues: goesOn ? current : undefined } : atName;
  // A log that goes on, whole or trimmed, has not been rotated.
  const isInPlace = goesOn || trim !== undefined;
  yield* matchTheRest(draft, isInPlace);

  // If nothing of the log had been read, nothing shows whether it was copied and truncated before the trim.
  const mayBeRotated = !isInPlace || current?.offset === 0;
  const seeksUnread = mayBeRotated || log.known?.isBehind === true;
  if (seeksUnread) yield* setAsideDoubles(draft);
  const unread = seeksUnread ? yield* findUnread(draft, named?.file, !isInPlace) : NOTHING_UNREAD;
  const { kept, closed, restsAt } = yield* keepOrClose(draft, named, unread);
  const isTrimmed = trim !== undefined || (unread.files[0]?.read.end ?? 0) > 0;
  const files = [
    ...kept.map((each) => (each.continues === current ? { ...each, isTrimmed } : each)),
    ...unread.files.map((each) => ({ ...each, isLate: isInPlace })),
    ...(named && (isInPlace || !unread.hasMore) ? [{ ...named, isAtName: true }] : []),
  ];
  // Beside a log that goes on, a new file may be a copy that is about to be needed, so it stays free.
  const isIgnored = (file: SeenFile): boolean => seeksUnread || trim !== undefined || draft.isHistory(file);
  const rotated = [...closed, ...(yield* ignoreOthers(draft, isIgnored))];

  // The file of a lost position may be among those that are not whole yet.
  const isBehind = unread.damaged.length > 0 || (isInPlace && unread.hasMore) || undefined;
  // While the log has no file at all, its position is kept for one that may yet turn up.
  const isAwaited = files.length === 0 && draft.isAwake && current !== undefined && draft.lost.has(current);
  if (isBehind) rotated.push(...[...draft.lost].filter((position) => !isAwaited || position !== current));
  const rest = { current: isAwaited ? current : restsAt, rotated, isBehind };
  return { ...unread, files, rest, hasName: named !== undefined };
}
