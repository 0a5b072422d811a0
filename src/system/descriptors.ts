import {
  constants,
  fstatSync,
  lstatSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  readSync,
  type StatsFs,
  statfsSync,
} from 'node:fs';
import { dirname, resolve } from 'node:path';
import { unless } from './errno';
import { loadNative } from './native';
import { IS_LINUX } from './platform';

/** Reading this far costs less than loading the system-call package. */
const SHORT_SKIP_BYTES = 16 << 20;
const STANDARD_NAMES = ['/dev/stdin', '/dev/stdout', '/dev/stderr'];
const MAX_LINKS = 8;
const UNREADABLE = ['ENOENT', 'EACCES', 'ENOTDIR'];
const LINUX_DEV_NULL = 0x103;

/** What Linux tells of an open file: `pos`, `flags`, `mnt_id` and the like. Empty elsewhere. */
export function describe(fd: number | string, pid: number | string = 'self'): Map<string, string> {
  if (!IS_LINUX) return new Map();
  const text = unless(['ENOENT', 'EACCES', 'EPERM', 'ESRCH'], () =>
    readFileSync(`/proc/${pid}/fdinfo/${fd}`, 'latin1'),
  );
  return new Map([...(text ?? '').matchAll(/^(\w+):\s*(.*)$/gm)].map(([, key, value]) => [key, value]));
}

/** The flags that a descriptor was opened with. Where they cannot be learnt, it counts as read-only. */
export function flagsOf(fd: number | string, pid?: string): number {
  return Number.parseInt(describe(fd, pid).get('flags') ?? '0', 8);
}

export function isForWriting(flags: number): boolean {
  return (flags & (constants.O_WRONLY | constants.O_RDWR)) !== 0;
}

/** The descriptor that a path such as /dev/stdout stands for, itself or through links. */
export function descriptorOf(path: string, linksLeft = MAX_LINKS): number | undefined {
  const number = /^\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(path)?.[1];
  const known = number === undefined ? STANDARD_NAMES.indexOf(path) : Number(number);
  if (known >= 0) return known;
  const isLink = linksLeft > 0 && lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
  return isLink ? descriptorOf(resolve(dirname(path), readlinkSync(path)), linksLeft - 1) : undefined;
}

/**
 * Throws for a descriptor that the caller did not pass. Node opens low numbers for itself, event queues and
 * pipes of which it holds both ends, so a forgotten `5>>file` would otherwise send lines into one of those.
 */
export function requireInherited(fd: number): void {
  const linkOf = (each: number | string): string =>
    unless(UNREADABLE, () => readlinkSync(`/proc/self/fd/${each}`)) ?? '';
  const link = fd > 2 ? linkOf(fd) : '';
  const isOtherEnd = (other: string): boolean =>
    linkOf(other) === link && isForWriting(flagsOf(other)) !== isForWriting(flagsOf(fd));
  if (
    link.startsWith('anon_inode:') ||
    (link.startsWith('pipe:') && readdirSync('/proc/self/fd').some(isOtherEnd))
  ) {
    throw Object.assign(new Error('EBADF: bad file descriptor'), { code: 'EBADF' });
  }
}

export function fileSystemOf(fd: number): StatsFs | undefined {
  return IS_LINUX ? unless(['ENOENT'], () => statfsSync(`/proc/self/fd/${fd}`)) : undefined;
}

/** A descriptor's offset, which Node cannot ask for. Undefined if there is no way to learn it. */
export function offsetOf(fd: number): number | undefined {
  const position = describe(fd).get('pos');
  return position === undefined ? loadNative()?.offsetOf(fd) : Number(position);
}

/** Moves a descriptor on from `current`. Without lseek, that takes reading. */
export function seekTo(fd: number, current: number, offset: number): void {
  const native = offset - current > SHORT_SKIP_BYTES ? loadNative() : undefined;
  if (native) {
    native.seek(fd, offset);
    return;
  }
  const scratch = Buffer.allocUnsafe(Math.min(offset - current, 1 << 18));
  for (let at = current, count = 1; at < offset && count > 0; at += count) {
    count = readSync(fd, scratch, 0, Math.min(scratch.length, offset - at), null);
  }
}

/** Loading node:tty takes a few milliseconds, which a pipe, a file or /dev/null need not pay. */
export function isTerminal(fd: number): boolean {
  const stats = fstatSync(fd);
  if (!stats.isCharacterDevice() || (IS_LINUX && stats.rdev === LINUX_DEV_NULL)) return false;
  return (require('node:tty') as typeof import('node:tty')).isatty(fd);
}
