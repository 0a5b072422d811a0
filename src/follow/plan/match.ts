/**
 * Finds the file in which each known position goes on. The surer ways come first, so that a likeness cannot
 * take a file from its owner. Where the evidence is thin there is no match, which repeats lines and skips none.
 */
import { type Fingerprint, SAMPLE_BYTES } from '../../input/fingerprint';
import { endIfShorter, hasTime, isPrefixOf, isTrustedFor, sampleIfHeld } from './compare';
import type { Draft } from './draft';
import { hasSerial, isNumbered, uncompressed } from './names';
import { byAge, byName } from './order';
import { isFileOf, positionIn, type ReadPosition } from './position';
import { type Asking, ask, type SeenFile } from './types';

/**
 * A position takes the file with its inode and birth time, if that still holds what was read. Of several
 * positions in one file the furthest wins, and the others are dropped.
 */
export function* matchByIdentity(drafts: readonly Draft[]): Asking<void> {
  const claims = drafts.flatMap((draft) => {
    const { atName, others, open } = draft.log;
    const byInode = new Map([...others, ...(atName ? [atName] : [])].map((file) => [file.inode, file]));
    return [...draft.lost].map((position) => {
      const tieBreak = open.has(position) ? 2 : Number(position === draft.current);
      const strength = position.ignored ? -1 : position.offset * 4 + tieBreak;
      return { draft, position, strength, file: byInode.get(position.inode) };
    });
  });
  for (const { draft, position, file } of claims.sort((a, b) => b.strength - a.strength)) {
    if (!file || !isFileOf(position, file)) continue;
    // If nothing of it was read, the file at the log's name may have become a copy of another log.
    if (file === draft.log.atName && (position.offset === 0 || position.ignored)) continue;
    // No content confirms that this is the same file, and not a later one that has got its inode number. With a
    // serial it is found again among the unread.
    const isOpen = draft.log.open.has(position);
    if (position === draft.current && position.offset === 0 && !isOpen && hasSerial(file.path, file.log))
      continue;
    const read = yield* sampleIfHeld(file, position);
    const owner = draft.owners.get(file.id);
    if (read && owner && (owner === draft || !position.ignored)) draft.lost.delete(position);
    else if (read) draft.match(position, file, read);
  }
  // Any file holds nothing, so a position at the top can match no other file than its own.
  for (const { draft, position } of claims) if (position.offset === 0) draft.lost.delete(position);
}

/** A position whose file is gone or rewritten takes a copy that holds what was read, compressed or not. */
export function* matchByContent(draft: Draft): Asking<void> {
  if (draft.lost.size > 0 || draft.currentMatch?.file !== draft.log.atName) yield* setAsideDoubles(draft);
  for (const position of earlierLost(draft)) yield* matchByTime(draft, position);
  for (const file of draft.log.others) if (file.isDeleted) yield* setAsideCopyOf(draft, file);
  yield* matchCurrent(draft);
}

/**
 * What is left of the positions takes older files, and shorter copies.
 * @param isInPlace The log has not been rotated, so no file beside it is newer than any position.
 */
export function* matchTheRest(draft: Draft, isInPlace: boolean): Asking<void> {
  const { current, model, log } = draft;
  // A newer file that starts with the same lines is not a copy of an old one. Compression may change a file's
  // time, but the oldest is tried first, so that errs only if the right one has been deleted.
  const isOlder = (file: SeenFile): boolean => {
    if (isInPlace || file.isCompressed) return true;
    if (!model) return !draft.isRecent(file);
    return byAge(file, model) < 0 || (hasSerial(file.path, file.log) && byName(file, model) < 0);
  };
  for (const position of earlierLost(draft))
    yield* matchFirst(draft, position, draft.freeFiles().filter(isOlder));
  for (const position of [...draft.lost].filter(({ compressed, ignored }) => !compressed && !ignored)) {
    const isTruncated = position === current && log.atName?.inode === position.inode;
    for (const file of draft.freeFiles()) {
      const isLikely = isTruncated || file.modifiedNs <= BigInt(position.modifiedNs);
      if (!isLikely || !isNumbered(file.path, file.log)) continue;
      const end = yield* endIfShorter(file, position, log.open.get(position)?.head);
      if (end) draft.match(position, file, end);
      if (end) break;
    }
  }
}

/** Where reading goes on in `file`, if that is the current file less its top, or under a new inode number. */
export function* findTrim(draft: Draft, file: SeenFile): Asking<Fingerprint | undefined> {
  const { current, currentMatch, model } = draft;
  if (!current || (model && isNumbered(model.path, model.log))) return undefined;
  let end = draft.lost.has(current) ? current : undefined;
  if (currentMatch?.read) {
    const offset = Math.max(currentMatch.read.end, yield* ask('endOfLines', currentMatch.file));
    const read = yield* ask('sample', currentMatch.file, offset);
    end = read && positionIn(currentMatch.file, currentMatch.file.modifiedNs, read);
  }
  if (!end?.offset) return undefined;
  const unmoved = yield* sampleIfHeld(file, end);
  // The same text in the same place, with the old file still there, is a restart that says the same again.
  if (unmoved) return !model && (yield* isRenumbered(file, end)) ? unmoved : undefined;
  const offset = end.tailSum === undefined ? undefined : yield* ask('findTail', file, end);
  return offset === undefined ? undefined : yield* ask('sample', file, offset);
}

/** Whether a file that holds what was read is the same file, restored or copied up. A few lines prove nothing. */
function* isRenumbered(file: SeenFile, position: ReadPosition): Asking<boolean> {
  const hasOldTime =
    String(file.bornNs) === position.bornNs || String(file.modifiedNs) === position.modifiedNs;
  return position.tailSum !== undefined || hasOldTime || (yield* ask('isCopiedUp', file, position));
}

/** While gzip works, app.log.1.gz stands beside app.log.1. */
export function* setAsideDoubles(draft: Draft): Asking<void> {
  const { others, atName, realPath } = draft.log;
  const byPath = new Map(others.filter(({ hasName }) => hasName).map((file) => [file.path, file]));
  if (atName) byPath.set(realPath, atName);
  for (const file of draft.freeFiles()) {
    const plain = file.isCompressed ? byPath.get(uncompressed(file.path)) : undefined;
    if (!plain) continue;
    const isWhole = !(yield* ask('wasDamaged', file)) && typeof (yield* ask('textSize', file)) === 'number';
    if (!isWhole || (yield* isPrefixOf(file, plain))) draft.setAside.add(file.id);
  }
}

function* matchByTime(draft: Draft, position: ReadPosition): Asking<void> {
  const modifiedNs = BigInt(position.modifiedNs);
  const files = draft.freeFiles().filter((file) => hasTime(file, modifiedNs));
  for (const file of position.compressed ? [] : files)
    if (yield* isTrustedFor(file, modifiedNs, position.offset)) return draft.match(position, file, undefined);
  yield* matchFirst(draft, position, files);
}

/** An open file is read to its end even once it is deleted, so its compressed copy is not read at all. */
function* setAsideCopyOf(draft: Draft, deleted: SeenFile): Asking<void> {
  if (deleted.isCompressed || deleted.size === 0) return;
  const files = draft.freeFiles().filter((file) => file.hasName && !draft.isHistory(file));
  const isTimely = (file: SeenFile): number => Number(hasTime(file, deleted.modifiedNs));
  for (const file of files.sort((a, b) => isTimely(b) - isTimely(a))) {
    if (!(yield* isTrustedFor(file, deleted.modifiedNs, deleted.size))) {
      // A writer may have added to the file after the compressor had read it.
      const size = yield* ask('textSize', file);
      const isEnough =
        size === deleted.size || Number(size) >= SAMPLE_BYTES || file.modifiedNs < deleted.modifiedNs;
      if (!isEnough || size === 0 || !(yield* isPrefixOf(file, deleted))) continue;
    }
    draft.copies.set(deleted.id, file);
    draft.setAside.add(file.id);
    return;
  }
}

function* matchCurrent(draft: Draft): Asking<void> {
  const { current, log } = draft;
  if (!current) return;
  const files = [...draft.freeFiles(), ...log.strangers.filter((file) => draft.isFree(file))].filter(
    (file) => draft.isRecent(file) || !draft.isHistory(file),
  );
  if (draft.lost.has(current)) return yield* matchFirst(draft, current, files);
  // A log that seems unchanged may have been truncated and given the same few lines, which only a copy shows.
  const { atName } = log;
  if (!atName || draft.currentMatch?.file !== atName || current.offset >= SAMPLE_BYTES) return;
  for (const file of files.filter((each) => hasSerial(each.path, each.log))) {
    const read = yield* sampleIfHeld(file, current);
    if (!read || (yield* isPrefixOf(file, atName))) continue;
    draft.owners.delete(atName.id);
    return draft.match(current, file, read);
  }
}

function* matchFirst(draft: Draft, position: ReadPosition, files: readonly SeenFile[]): Asking<void> {
  for (const file of files) {
    const read = yield* sampleIfHeld(file, position);
    if (read) return draft.match(position, file, read);
  }
}

function earlierLost({ lost, current }: Draft): ReadPosition[] {
  return [...lost].filter((position) => position !== current);
}
