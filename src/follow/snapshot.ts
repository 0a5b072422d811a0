import type { LogPosition } from './read-position';
import type { RotatedFiles } from './rotated-files';

/** @param back Moves the file that the last lines came from back by so many bytes, if they are still there. */
export type Snapshot = (back?: number) => LogPosition | undefined;

/** Notes where a log's files stand. The digests are left until the result is called. */
export function snapshotOf({ known, source, queue, late }: RotatedFiles): Snapshot {
  const [current] = queue;
  // Once the old file is finished, the log is the current one even while it is empty.
  const isFinished = queue.length === 2 && !current.isTrimmed && current.offset >= current.size();
  const files = [...late.files, ...queue.slice(0, isFinished ? 2 : 1)].map((file) => ({
    file,
    read: file.read,
    readAtNs: file.readAtNs,
  }));
  return (back = 0) => {
    const moved = files.find(({ file }) => file === source && !file.isClosed);
    const earlier = back > 0 ? moved?.file.fingerprintAt(moved.read.end - back) : undefined;
    if (!known || (back > 0 && !moved?.file.has(moved.read))) return undefined;
    const positions = files.map(({ file, read, readAtNs }) =>
      file.positionAt((file === source && earlier) || read, readAtNs),
    );
    // A position past the end of a file's copy would not know it.
    const copies = files.flatMap(({ file: { copy } }, index) =>
      copy && copy.bytes < positions[index].offset ? copy.position : [],
    );
    return {
      ...known,
      current: current ? positions.pop() : known.current,
      rotated: [...known.rotated, ...positions, ...copies],
    };
  };
}
