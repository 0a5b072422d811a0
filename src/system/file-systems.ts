/** What differs from one file system to the next. Off Linux, each is of no known kind. */
import { type BigIntStats, closeSync, constants, fstatSync, openSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { describe, fileSystemOf } from './descriptors';
import { unless } from './errno';
import { loadNative } from './native';
import { IS_LINUX } from './platform';

/** The types that statfs(2) gives. ext2 and ext3 have that of ext4. */
const TYPES = {
  ext4: [0xef53],
  xfs: [0x58465342],
  btrfs: [0x9123683e],
  zfs: [0x2fc12fc1],
  bcachefs: [0xca451a4e],
  f2fs: [0xf2f52010],
  tmpfs: [0x01021994],
  overlay: [0x794c7630],
  nfs: [0x6969],
  smb: [0xff534d42, 0xfe534d42],
};

/** The flags that lsattr shows as a, e and C. */
const FLAGS = { appendOnly: 0x20, extents: 0x80000, noCopyOnWrite: 0x800000 };
const FS_IOC_GETFLAGS = 0x80086601;
const FS_IOC_FIEMAP = 0xc020660b;
const FIEMAP = { headerBytes: 32, extentBytes: 56, extents: 512, last: 0x1, shared: 0x2000 };
const NO_SUCH_REQUEST = ['ENOTTY', 'ENOTSUP', 'EINVAL', 'ENOSYS', 'EPERM', 'EACCES'];
/** Opens a path without reading it. */
const O_PATH = 0o10000000;

export interface Stretch {
  readonly start: number;
  readonly length: number;
}

export function isOn(fd: number, ...kinds: (keyof typeof TYPES)[]): boolean {
  const type = (fileSystemOf(fd)?.type ?? 0) >>> 0;
  return kinds.some((kind) => TYPES[kind].includes(type));
}

/** Undefined where the flags cannot be read. */
export function hasFlag(fd: number, flag: keyof typeof FLAGS): boolean | undefined {
  const flags = new Uint32Array(new ArrayBuffer(8));
  return ask(fd, FS_IOC_GETFLAGS, flags) ? (flags[0] & FLAGS[flag]) !== 0 : undefined;
}

/** A name can be added to such a folder, but never changed or removed. */
export function isAppendOnly(folder: string): boolean {
  const fd = unless(['EACCES'], () => openSync(folder, constants.O_RDONLY | constants.O_DIRECTORY));
  if (fd === undefined) return false;
  try {
    return hasFlag(fd, 'appendOnly') === true;
  } finally {
    closeSync(fd);
  }
}

/** Whether a file is mounted on its name in the folder, as Docker does with a single file. */
export function isMountPoint(fd: number, folder: string): boolean {
  if (!IS_LINUX) return false;
  const folderFd = openSync(folder, O_PATH);
  try {
    return describe(folderFd).get('mnt_id') !== describe(fd).get('mnt_id');
  } finally {
    closeSync(folderFd);
  }
}

/** The parts of a range whose blocks a reflink or a snapshot holds too. Writing to them takes new ones. */
export function sharedWithin(fd: number, start: number, end: number): Stretch[] {
  const shared: Stretch[] = [];
  const map = new DataView(new ArrayBuffer(FIEMAP.headerBytes + FIEMAP.extents * FIEMAP.extentBytes));
  for (let offset = start; offset < end; ) {
    map.setBigUint64(0, BigInt(offset), true);
    map.setBigUint64(8, BigInt(end - offset), true);
    map.setUint32(24, FIEMAP.extents, true);
    const count = ask(fd, FS_IOC_FIEMAP, new Uint8Array(map.buffer)) ? map.getUint32(20, true) : 0;
    if (count === 0) break;
    for (let index = 0; index < count; index++) {
      const at = FIEMAP.headerBytes + index * FIEMAP.extentBytes;
      const from = Math.max(start, Number(map.getBigUint64(at, true)));
      const to = Math.min(end, Number(map.getBigUint64(at, true) + map.getBigUint64(at + 16, true)));
      const flags = map.getUint32(at + 40, true);
      if (flags & FIEMAP.shared) shared.push({ start: from, length: to - from });
      offset = flags & FIEMAP.last ? end : to;
    }
  }
  return shared;
}

/**
 * The unit in which a file is given space: a block, or with ext4's bigalloc a cluster of them. No call
 * tells a cluster's size, but every file and folder takes whole ones, and a small folder more than its size.
 */
export function allocationUnit(fd: number, path: string): number {
  const blockBytes = fileSystemOf(fd)?.bsize ?? 4096;
  if (!isOn(fd, 'ext4')) return blockBytes;
  const file = fstatSync(fd, { bigint: true });
  const folders: BigIntStats[] = [];
  for (let below = path; below !== dirname(below); below = dirname(below)) {
    const folder = statSync(dirname(below), { bigint: true });
    if (folder.dev === file.dev) folders.push(folder);
  }
  if (!folders.some(({ blocks, size }) => blocks * 512n > size)) return blockBytes;
  const bits = [file, ...folders].reduce((all, { blocks }) => all | (blocks * 512n), 0n);
  return Math.max(blockBytes, Number(bits & -bits));
}

function ask(fd: number, request: number, data: ArrayBufferView): boolean {
  const native = loadNative();
  return (
    native !== undefined && unless(NO_SUCH_REQUEST, () => native.ioctl(fd, request, data) ?? true) === true
  );
}
