import { constants, fstatSync, readdirSync, statSync } from 'node:fs';
import { fileSystemOf, flagsOf, isForWriting } from './descriptors';
import { errnoOf, unless } from './errno';
import { isSameFile } from './files';
import { loadNative } from './native';

/** Who has a file open for writing, as far as can be seen. */
export interface Writers {
  /** `process 123`, or `another process` where it belongs to someone else. */
  readonly who: string;
  /** The first that did not open it for append. */
  readonly notAppending?: string;
}

/** NFS and SMB refuse a lease whenever the server has not delegated the file, writers or none. */
const REMOTE = [0x6969, 0xff534d42, 0xfe534d42];
const HIDDEN = ['ENOENT', 'EACCES', 'EPERM', 'ESRCH', 'ENOTDIR', 'ESTALE', 'ENOTCONN'];

/**
 * A lease tells at once whether anyone at all writes to the file, but only its owner and root can take
 * one. /proc tells who and how, but only of one's own processes, unless one is root.
 * @param fd Open for reading only.
 */
export function findWriters(fd: number): Writers | undefined {
  const leased = tryLease(fd);
  if (leased === 'free') return undefined;
  const seen = listWriters(fd);
  if (seen.length > 0) return { who: seen[0].who, notAppending: seen.find(({ appends }) => !appends)?.who };
  return leased === 'busy' && tryLease(fd) === 'busy' ? { who: 'another process' } : undefined;
}

function tryLease(fd: number): 'free' | 'busy' | 'unknown' {
  const native = loadNative();
  if (!native) return 'unknown';
  try {
    native.tryReadLease(fd);
    return 'free';
  } catch (error) {
    return errnoOf(error) === 'EAGAIN' && !REMOTE.includes(fileSystemOf(fd)?.type ?? 0) ? 'busy' : 'unknown';
  }
}

function listWriters(fd: number): { who: string; appends: boolean }[] {
  const file = fstatSync(fd, { bigint: true });
  const list = (path: string): string[] => unless(HIDDEN, () => readdirSync(path)) ?? [];
  return list('/proc')
    .filter((name) => /^\d+$/.test(name))
    .flatMap((pid) =>
      list(`/proc/${pid}/fd`).flatMap((theirs) => {
        const stats = unless(HIDDEN, () => statSync(`/proc/${pid}/fd/${theirs}`, { bigint: true }));
        const flags = isSameFile(stats, file) ? flagsOf(theirs, pid) : 0;
        return isForWriting(flags)
          ? [{ who: `process ${pid}`, appends: (flags & constants.O_APPEND) !== 0 }]
          : [];
      }),
    );
}
