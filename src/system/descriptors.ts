import { fstatSync, readFileSync, readSync, type StatsFs, statfsSync } from 'node:fs';
import { unless } from './errno';
import { loadNative } from './native';

/** Reading this far costs less than loading the system-call package. */
const SHORT_SKIP_BYTES = 16 << 20;
const LINUX_DEV_NULL = 0x103;

/** What Linux tells of an open file: `pos`, `flags`, `mnt_id` and the like. Empty elsewhere. */
export function describe(fd: number | string, pid: number | string = 'self'): Map<string, string> {
  const text = unless(['ENOENT', 'EACCES', 'EPERM', 'ESRCH'], () =>
    readFileSync(`/proc/${pid}/fdinfo/${fd}`, 'latin1'),
  );
  return new Map([...(text ?? '').matchAll(/^(\w+):\s*(.*)$/gm)].map(([, key, value]) => [key, value]));
}

export function fileSystemOf(fd: number): StatsFs | undefined {
  return unless(['ENOENT'], () => statfsSync(`/proc/self/fd/${fd}`));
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
  if (!stats.isCharacterDevice() || (process.platform === 'linux' && stats.rdev === LINUX_DEV_NULL))
    return false;
  return (require('node:tty') as typeof import('node:tty')).isatty(fd);
}
