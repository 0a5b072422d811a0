import { AllorError } from '../../errors';
import { isAppendOnly, isMountPoint } from '../../system/file-systems';
import { isWritable } from '../../system/files';
import { IS_LINUX } from '../../system/platform';
import { ownUid } from '../../system/private-folder';
import type { Writers } from '../../system/writers';
import type { Method, WriteMode } from './change';
import { heldOpen, type Target } from './target';

/** How the new content relates to the old. */
export type Relation = 'prefix' | 'suffix' | 'other';

/** How a file that is to change will be changed. Throws if it cannot be. */
export function chooseMethod(target: Target, relation: Relation, mode: WriteMode): Exclude<Method, 'none'> {
  const writers = mode === 'rename' ? {} : target.findWriters();
  // First, because every other refusal advises a method that this one rules out.
  refuseWriters(target, writers, mode);
  if (mode === 'live' && relation !== 'suffix') {
    const problem = '--live only trims the top of an uncompressed file, and this cut does more';
    throw new AllorError('UNSUPPORTED', target.name, `${problem}; use --write=overwrite`);
  }
  warnOfUnseen(target, writers, mode);
  if (mode !== 'auto') return mode === 'live' ? 'collapse' : mode;
  if (relation === 'prefix') return 'truncate';
  return canRename(target) ? 'rename' : 'overwrite';
}

/** The last look for writers, once the content has been read and just before the file changes. */
export function requireNoWriterHarmed(target: Target, mode: WriteMode): void {
  if (mode !== 'rename') refuseWriters(target, target.findWritersAgain(), mode);
}

/** Throws unless the mode allows for these writers. */
function refuseWriters({ name }: Target, { who, notAppending, mayOnlyRead }: Writers, mode: WriteMode): void {
  if (notAppending) {
    const problem = `${notAppending} writes to it without appending, and would leave a hole of NULs`;
    const then = mode === 'auto' ? `, and then use ${IS_LINUX ? '--live or ' : ''}--write=overwrite` : '';
    throw new AllorError(
      'IN_USE',
      name,
      `${problem}; stop that process, or have it open the file with >>${then}`,
    );
  }
  if (!who || mode !== 'auto') return;
  if (mayOnlyRead) throw heldOpen(name);
  const remedy = IS_LINUX ? 'use --live to trim its top, or --write=overwrite' : 'use --write=overwrite';
  throw new AllorError('IN_USE', name, `${who} has it open for writing; ${remedy}`);
}

function warnOfUnseen(
  { name, task }: Target,
  { who, areHidden, isUnchecked }: Writers,
  mode: WriteMode,
): void {
  if (isUnchecked) {
    task.observer.warn?.(
      name,
      'could not check whether a process is writing to it; that takes a working lsof',
    );
  } else if (areHidden && (who || mode === 'live')) {
    const risk = 'if it does not, its next write leaves a hole of NULs';
    task.observer.warn?.(name, `could not check that whatever writes to it appends; ${risk}`);
  }
}

/** What can be foreseen. `rename` falls back by itself on what only shows in the attempt. */
function canRename(target: Target): boolean {
  const { stats, folder } = target;
  return (
    stats.nlink === 1n &&
    isWritable(folder) &&
    canKeepOwner(target) &&
    !isMountPoint(target.fd, folder) &&
    !isAppendOnly(folder)
  );
}

function canKeepOwner({ stats }: Target): boolean {
  const uid = ownUid();
  return (
    uid === 0 || (uid === Number(stats.uid) && (process.getgroups?.() ?? []).includes(Number(stats.gid)))
  );
}
