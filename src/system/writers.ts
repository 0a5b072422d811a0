import { constants, fstatSync, readdirSync, readFileSync, readlinkSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { describe, flagsOf, isForWriting } from './descriptors';
import { errnoOf, unless } from './errno';
import { isOn } from './file-systems';
import { isSameFile } from './files';
import { listWritersByLsof, type Writer } from './lsof';
import { loadNative } from './native';
import { IS_LINUX, IS_WINDOWS } from './platform';

/** Who has a file open for writing, as far as can be seen. */
export interface Writers {
  /** `process 123`, or `another process` where only the lease shows one. */
  readonly who?: string;
  /** The first that did not open it for append. */
  readonly notAppending?: string;
  /** There is a writer, or may be one, and how it opened the file cannot be seen. */
  readonly areHidden?: boolean;
  /** On Windows a reader cannot be told from a writer. */
  readonly mayOnlyRead?: boolean;
  /** lsof was needed, and is missing or did not work. */
  readonly isUnchecked?: boolean;
}

/** All that Windows tells of a file in use; see sharing.ts. */
export const UNKNOWN_HOLDER: Writers = { who: 'another process', areHidden: true, mayOnlyRead: true };

const HIDDEN = [
  'ENOENT',
  'EACCES',
  'EPERM',
  'ESRCH',
  'ENOTDIR',
  'ESTALE',
  'ENOTCONN',
  'EINVAL',
  'ENAMETOOLONG',
];

/**
 * Sees none on Windows, where the look needs the file to be closed.
 * @param fd Does not count as a writer itself.
 * @param path Without it, none is seen on macOS either. That suits a caller that cannot wait for lsof.
 */
export function findWriters(fd: number, path?: string): Writers {
  if (IS_LINUX) return findOnLinux(fd);
  if (IS_WINDOWS || path === undefined) return {};
  const seen = listWritersByLsof(path, fd);
  return seen ? summarize(seen) : { isUnchecked: true };
}

function summarize(seen: readonly Writer[]): Writers {
  return {
    who: seen[0]?.who,
    notAppending: seen.find(({ appends }) => appends === false)?.who,
    areHidden: seen.some(({ appends }) => appends === undefined),
  };
}

/**
 * A lease tells at once whether anyone at all writes to the file, but only its owner and root can take
 * one. /proc tells who and how, but only of one's own processes, unless one is root.
 */
function findOnLinux(fd: number): Writers {
  const leased = tryLease(fd);
  if (leased === 'free') return {};
  const seen = listWriters(fd);
  if (seen.length > 0) return summarize(seen);
  if (leased === 'busy' && tryLease(fd) === 'busy') return { who: 'another process', areHidden: true };
  return { areHidden: leased === 'denied' };
}

function tryLease(fd: number): 'free' | 'busy' | 'denied' | 'unknown' {
  const native = loadNative();
  if (!native) return 'unknown';
  try {
    native.tryReadLease(fd);
    return 'free';
  } catch (error) {
    if (errnoOf(error) !== 'EAGAIN') return errnoOf(error) === 'EACCES' ? 'denied' : 'unknown';
    // NFS and SMB refuse a lease whenever the server has not delegated the file, writers or none.
    return isOn(fd, 'nfs', 'smb') || isForWriting(flagsOf(fd)) ? 'unknown' : 'busy';
  }
}

function listWriters(fd: number): Writer[] {
  const list = (path: string): string[] => unless(HIDDEN, () => readdirSync(path)) ?? [];
  const self = unless(HIDDEN, () => readlinkSync('/proc/self'));
  const isThisFile = recognizer(fd);
  return list('/proc')
    .filter((name) => /^\d+$/.test(name))
    .flatMap((pid) =>
      list(`/proc/${pid}/fd`).flatMap((theirs) => {
        if (pid === self && Number(theirs) === fd) return [];
        const info = describe(theirs, pid);
        const flags = Number.parseInt(info.get('flags') ?? '0', 8);
        if (!isForWriting(flags) || !isThisFile(pid, theirs, info)) return [];
        return [{ who: `process ${pid}`, appends: (flags & constants.O_APPEND) !== 0 }];
      }),
    );
}

/**
 * Only stat is sure, but on a stalled mount it blocks for good. So it is kept for descriptors that /proc,
 * which never asks a file system, places on the same one as `fd`.
 */
function recognizer(fd: number): (pid: string, theirs: string, info: Map<string, string>) => boolean {
  const file = fstatSync(fd, { bigint: true });
  const own = describe(fd);
  const tables = new Map<string, string>();
  const deviceOf = (pid: string, info: Map<string, string>): string | undefined => {
    if (!tables.has(pid))
      tables.set(pid, unless(HIDDEN, () => readFileSync(`/proc/${pid}/mountinfo`, 'latin1')) ?? '');
    return new RegExp(`^${info.get('mnt_id')} \\d+ (\\S+)`, 'm').exec(tables.get(pid) as string)?.[1];
  };
  const nameOf = (link: string): string => basename(unless(HIDDEN, () => readlinkSync(link, 'latin1')) ?? '');
  return (pid, theirs, info) => {
    // Before Linux 5.14 neither has an `ino`.
    if (info.get('ino') !== own.get('ino')) return false;
    const link = `/proc/${pid}/fd/${theirs}`;
    if (info.get('mnt_id') !== own.get('mnt_id')) {
      const [ours, device] = [deviceOf('self', own), deviceOf(pid, info) ?? deviceOf('self', info)];
      // A mount that has been detached, or lies outside a chroot, is in no table.
      const mayBeIt = ours && device ? ours === device : nameOf(link) === nameOf(`/proc/self/fd/${fd}`);
      if (!mayBeIt) return false;
    }
    return isSameFile(
      unless(HIDDEN, () => statSync(link, { bigint: true })),
      file,
    );
  };
}
