import { closeSync, fstatSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { AllorError } from '../../errors';
import { bytesAt } from '../../input/source';
import type { Task } from '../../system/task';
import { copyFrom } from './change';
import { requireNoWriterHarmed } from './choose';
import { keepingMetadata } from './metadata';
import { type Note, openOwn, readNote, removeNote, SAMPLE_BYTES } from './note';
import { findNote, ownUid } from './note-places';
import { Rewrite, STAMP } from './rewrite';
import type { Target } from './target';

type Spare = { readonly name: string; readonly fd: number };

/** Finishes an `overwrite` that was killed, keeping lines appended since. Returns whether there was one. */
export async function recover(target: Target, task: Task): Promise<boolean> {
  const found = findNote(target);
  if (!found) return false;
  if (found.uid !== ownUid()) {
    const problem = `${found.path} belongs to user ${found.uid}, so it is not trusted; recover as that user, or remove it`;
    throw new AllorError('RECOVERY', target.name, problem);
  }
  const note = readNote(target, found.path);
  const name = join(dirname(found.path), note.spare);
  const spare = { name, fd: openOwn(target, name) };
  try {
    const spareSize = fstatSync(spare.fd).size;
    if (spareSize < note.newSize)
      throw new AllorError('RECOVERY', target.name, `the spare copy ${name} is cut short`);
    const appendedFrom = await findAppended(target, note, spare, spareSize, task);
    if (appendedFrom === undefined) {
      const problem = `it has been changed since the run was killed; the result of that run is in ${name}`;
      throw new AllorError(
        'RECOVERY',
        target.name,
        `${problem}, so take what you need and remove ${found.path}`,
      );
    }
    requireNoWriterHarmed(target, 'overwrite');
    await target.writing((fd) =>
      keepingMetadata({ target, task }, fd, () =>
        new Rewrite(target, fd, spare, spareSize, appendedFrom).run(),
      ),
    );
  } finally {
    closeSync(spare.fd);
  }
  await removeNote(target, found.path, name);
  return true;
}

/** Where the file's lines start that the spare lacks. Undefined if the file is in no state that a kill leaves. */
async function findAppended(
  target: Target,
  note: Note,
  spare: Spare,
  spareSize: number,
  task: Task,
): Promise<number | undefined> {
  const { oldSize, newSize } = note;
  if (newSize >= oldSize) {
    // Nothing was to be truncated. The file may have grown by some of the new content, and by nothing else.
    const grownTo = Math.min(target.size, newSize);
    return grownTo >= oldSize && (await isCopied(target, spare, oldSize, grownTo, task))
      ? grownTo
      : undefined;
  }
  const carried = spareSize - newSize;
  const holds = (bytes: Buffer, end: number): boolean =>
    bytesAt(target.name, target.fd, end - bytes.length, bytes.length).equals(bytes);
  const lastCarried = bytesAt(
    spare.name,
    spare.fd,
    Math.max(newSize, spareSize - SAMPLE_BYTES),
    SAMPLE_BYTES,
  );
  // The new content never reaches into these bytes, so only the truncation removes them.
  const witness = Buffer.concat([carried > SAMPLE_BYTES ? Buffer.alloc(0) : STAMP, lastCarried]).subarray(
    newSize - oldSize,
  );
  const isStamped = [witness, STAMP.subarray(newSize - oldSize)].some((bytes) =>
    holds(bytes, oldSize + carried),
  );
  const [oldStart, oldEnd] = [note.oldStart, note.oldEnd].map((text) => Buffer.from(text, 'base64'));
  const isUntouched = carried === 0 && holds(oldStart, oldStart.length) && holds(oldEnd, oldSize);
  if (isStamped || isUntouched) return oldSize + carried;
  return target.size >= spareSize && (await isCopied(target, spare, 0, newSize, task))
    ? spareSize
    : undefined;
}

async function isCopied(
  target: Target,
  spare: Spare,
  start: number,
  end: number,
  task: Task,
): Promise<boolean> {
  let offset = start;
  let same = true;
  const compare = async (bytes: Buffer): Promise<void> => {
    same &&= bytesAt(target.name, target.fd, offset, bytes.length).equals(bytes);
    offset += bytes.length;
  };
  await copyFrom(spare, start, end, compare, task);
  return same;
}
