/** Which files a log has open after a plan, and what it remembers of the others. */
import { isMereCopy, storedEndOf } from './compare';
import type { Draft, Match } from './draft';
import { isNumbered } from './names';
import { isFileOf, positionIn, positionsIn, type ReadPosition } from './position';
import { type Asking, ask, type PlannedFile, type SeenFile } from './types';
import type { Unread } from './unread';

/**
 * Divides the matched files into those to have open, and those of which only a position is kept. For a log that
 * gets no reader, the position in its current file is `restsAt`.
 */
export function* keepOrClose(
  draft: Draft,
  named: PlannedFile | undefined,
  unread: Unread,
): Asking<{ kept: PlannedFile[]; closed: ReadPosition[]; restsAt?: ReadPosition }> {
  const { log, current } = draft;
  const matched: { position: ReadPosition; match: Match; hasRest: boolean }[] = [];
  for (const position of positionsIn(log.known)) {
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
  const closed: ReadPosition[] = [];
  let restsAt: ReadPosition | undefined;
  for (const { position, match, hasRest } of matched) {
    const { file, read } = match;
    const stage = log.open.get(position)?.stage;
    const isWatched = stage
      ? stage !== 'spent'
      : log.open.size === 0 && position === youngest && !file.isCompressed;
    if (read && !position.ignored && draft.isAwake && (hasRest || isWatched || position === current))
      kept.push({ file, read, continues: position, isLate: position !== current && stage !== 'queued' });
    else {
      const remembered = yield* closedPosition(draft, position, match, hasRest);
      if (position === current && !remembered[0]?.compressed) [restsAt] = remembered;
      else closed.push(...remembered);
    }
  }
  return { kept, closed, restsAt };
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
export function* ignoreOthers(draft: Draft, test: (free: SeenFile) => boolean): Asking<ReadPosition[]> {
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
