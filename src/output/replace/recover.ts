import { closeSync, fstatSync, fsyncSync, ftruncateSync, lstatSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { AllorError } from '../../errors';
import { ownUid } from '../../system/private-folder';
import type { Task } from '../../system/task';
import { findResumption } from './aftermath';
import { requireNoWriterHarmed } from './choose';
import { findNote } from './find-note';
import { keepingMetadata } from './metadata';
import { isOwn, type Note, openOwn, readNote, removeNote } from './note';
import { Rewrite, type Spare } from './rewrite';
import type { Target } from './target';

/** Finishes an `overwrite` that was killed, keeping lines appended since. Returns whether there was one. */
export async function recover(target: Target, task: Task): Promise<boolean> {
  const path = findNote(target);
  if (!path) return false;
  const stats = lstatSync(path);
  if (stats.uid !== ownUid() && !isOwn(path, stats)) {
    const problem = `${path} belongs to user ${stats.uid}, so it is not trusted; recover as that user, or remove it`;
    throw new AllorError('RECOVERY', target.name, problem);
  }
  const note = readNote(target, path);
  const name = join(dirname(path), note.spare);
  const spare = { name, fd: openOwn(target, name) };
  try {
    await finish(target, path, note, spare, task);
  } finally {
    closeSync(spare.fd);
  }
  await removeNote(target, path, name);
  return true;
}

async function finish(target: Target, path: string, note: Note, spare: Spare, task: Task): Promise<void> {
  if (fstatSync(spare.fd).size < note.newSize)
    throw new AllorError('RECOVERY', target.name, `the spare copy ${spare.name} is cut short`);
  const resumption = await findResumption(target, note, spare);
  if (!resumption) {
    const problem = `it has been changed since the run was killed; the result of that run is in ${spare.name}`;
    throw new AllorError('RECOVERY', target.name, `${problem}, so take what you need and remove ${path}`);
  }
  const { spareSize, appendedFrom } = resumption;
  requireNoWriterHarmed(target, 'overwrite');
  // A kill can leave carried lines that are in memory only, and the file is about to depend on them.
  if (spareSize < fstatSync(spare.fd).size) ftruncateSync(spare.fd, spareSize);
  fsyncSync(spare.fd);
  await target.writing((fd) =>
    keepingMetadata({ target, task }, fd, () =>
      new Rewrite(target, fd, spare, spareSize, appendedFrom, spareSize > note.newSize).run(),
    ),
  );
}
