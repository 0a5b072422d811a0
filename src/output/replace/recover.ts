import { closeSync, fstatSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { AllorError } from '../../errors';
import { bytesAt, copyFrom } from '../../system/reading';
import type { Task } from '../../system/task';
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
        new Rewrite(target, fd, spare, spareSize, appendedFrom, spareSize > note.newSize).run(),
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
    const isOurGrowth = grownTo >= oldSize && (await isCopied(target, spare, oldSize, grownTo, task));
    return isOurGrowth ? grownTo : undefined;
  }
  const carriedBytes = spareSize - newSize;
  if (isHalfWay(target, note, spare, carriedBytes) || (carriedBytes === 0 && isUntouched(target, note)))
    return oldSize + carriedBytes;
  const isTruncated = target.size >= spareSize && (await isCopied(target, spare, 0, newSize, task));
  return isTruncated ? spareSize : undefined;
}

function isUntouched(target: Target, note: Note): boolean {
  const [start, end] = [note.oldStart, note.oldEnd].map((text) => Buffer.from(text, 'base64'));
  return hasBefore(target, start.length, start) && hasBefore(target, note.oldSize, end);
}

/** The old content ends in the stamp, followed by the lines that were carried over. */
function isHalfWay(target: Target, { oldSize, newSize }: Note, spare: Spare, carriedBytes: number): boolean {
  const sampleBytes = Math.min(carriedBytes, SAMPLE_BYTES);
  const carried = bytesAt(spare.name, spare.fd, newSize + carriedBytes - sampleBytes, sampleBytes);
  const ending = carriedBytes > sampleBytes ? carried : Buffer.concat([STAMP, carried]);
  // Only as many last bytes as are being removed are sure not to have been written over.
  const removedBytes = oldSize - newSize;
  return hasBefore(target, oldSize + carriedBytes, ending.subarray(-removedBytes));
}

function hasBefore({ name, fd }: Target, end: number, bytes: Buffer): boolean {
  return bytesAt(name, fd, end - bytes.length, bytes.length).equals(bytes);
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
