/** The rotated files that no position has matched. They are unread, whatever their times say. */
import { Fingerprint } from '../../input/fingerprint';
import { isMereCopy } from './compare';
import type { Draft } from './draft';
import { findTrim } from './match';
import { hasSerial, namedLike } from './names';
import { oldestFirst } from './order';
import { isFileOf } from './position';
import { type Asking, ask, type PlannedFile, type SeenFile } from './types';

/** A log keeps at most so many unread files open. Any more are planned for when these have been read. */
const MOST_QUEUED = 32;

export interface Unread {
  /** Oldest first. */
  readonly files: PlannedFile[];
  readonly damaged: SeenFile[];
  readonly warnings: string[];
  hasMore: boolean;
}

/**
 * Takes the free files that are named as the log's rotations are, and leaves the others free.
 * @param atName The log's newest file.
 * @param mayBeTrim The oldest of them may be the current file less its top.
 */
export function* findUnread(draft: Draft, atName: SeenFile | undefined, mayBeTrim: boolean): Asking<Unread> {
  const { log, current } = draft;
  const unread: Unread = { files: [], damaged: [], warnings: [], hasMore: false };
  const room = MOST_QUEUED - [...log.open.values()].filter(({ stage }) => stage === 'queued').length;
  const isRotation = rotationTest(draft);
  const known = [...draft.matches.values()]
    .map(({ file }) => file)
    .filter((file) => file.hasName && isRotation(file));
  const earlier = draft.model ? [draft.model, ...known] : known;
  // A deleted file has its place in the order from the name of its copy.
  const byProxy = new Map(
    draft
      .freeFiles()
      .filter(isRotation)
      .map((file) => [draft.copies.get(file.id) ?? file, file]),
  );
  const rotations = oldestFirst([...byProxy.keys()], earlier).map((proxy) => byProxy.get(proxy) as SeenFile);
  const isSameInode = current !== undefined && isFileOf(current, atName);
  yield* ask('prepare', rotations.slice(0, Math.max(room, 0)));
  for (const file of rotations) {
    unread.hasMore ||= unread.files.length >= room;
    const size = unread.hasMore ? 0 : yield* ask('textSize', file);
    if (size === 'unreadable') {
      const remark = `lines that went into ${file.path} are not read`;
      if (draft.isRecent(file) || file.isCompressed)
        unread.warnings.push(`${remark}; allor may not open it, or does not know its compression`);
    } else if (size === 'damaged') {
      draft.setAside.add(file.id);
      unread.damaged.push(file);
      unread.warnings.push(
        `${file.path} is damaged or still being written; its lines are read once it is whole`,
      );
    } else if (!unread.hasMore && atName && (yield* isMereCopy(file, atName, isSameInode))) {
      draft.setAside.add(file.id);
    } else {
      draft.owners.set(file.id, draft);
      const trim =
        mayBeTrim && !unread.hasMore && unread.files.length === 0 && (yield* findTrim(draft, file));
      if (!unread.hasMore) unread.files.push({ file, read: trim || new Fingerprint() });
    }
  }
  const [oldest] = unread.files;
  if (oldest && unread.warnings.length === 0 && followsGap(draft, oldest))
    unread.warnings.push(
      `the file that was being read is gone, so lines before ${oldest.file.path} may be missing`,
    );
  return unread;
}

function rotationTest(draft: Draft): (file: SeenFile) => boolean {
  const { log, current, model } = draft;
  // Where app.log.1 is followed beside app.log, app.log.1.gz is a rotation of app.log.
  if (log.parents.some((parent) => hasSerial(log.path, parent))) return ({ hasName }) => !hasName;
  // A link may have led to another folder when the current file was opened.
  const tests = [log.realPath, current?.log ?? log.realPath].map((path) => namedLike(model?.path, path));
  // A free file without a name was open and unread when this follower took over from another.
  return (file) =>
    !file.hasName ||
    ((file.path === current?.log || tests.some((test) => test(file.path))) && !draft.isHistory(file));
}

/** Whether rotation has deleted the file that the last run had begun. */
function followsGap({ current, lost, log }: Draft, { file, read }: PlannedFile): boolean {
  if (!current || !lost.has(current) || log.open.has(current)) return false;
  return read.end === 0 && file.modifiedNs > BigInt(current.modifiedNs);
}
