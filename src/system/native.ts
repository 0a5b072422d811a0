/**
 * The system calls that Node lacks, through the optional package koffi. They exist on 64-bit Linux only.
 * Each caller states what it does without them.
 */
import { fstatSync } from 'node:fs';
import { systemError, unless } from './errno';
import { IS_LINUX } from './platform';

type Koffi = typeof import('koffi');
type Call = (...values: unknown[]) => number;

const SIGNATURES = {
  lseek: 'int64_t lseek(int, int64_t, int)',
  flock: 'int flock(int, int)',
  fcntl: 'int fcntl(int, int, int)',
  fallocate: 'int fallocate(int, int, int64_t, int64_t)',
  syncfs: 'int syncfs(int)',
  ioctl: 'int ioctl(int, size_t, void *)',
  faccessat: 'int faccessat(int, const char *, int, int)',
  dlsym: 'intptr_t dlsym(void *, const char *)',
  atexit: 'int __cxa_atexit(intptr_t, intptr_t, void *)',
  pipe2: 'int pipe2(void *, int)',
  splice: 'int64_t splice(int, void *, int, void *, size_t, int)',
  poll: 'int poll(void *, size_t, int)',
  flistxattr: 'int64_t flistxattr(int, void *, size_t)',
  fgetxattr: 'int64_t fgetxattr(int, const void *, void *, size_t)',
  fsetxattr: 'int fsetxattr(int, const void *, const void *, size_t, int)',
  fremovexattr: 'int fremovexattr(int, const void *)',
};

const SEEK_SET = 0;
const SEEK_CUR = 1;
const LOCK_EX = 2;
const LOCK_NB = 4;
const F_SETSIG = 10;
const F_SETLEASE = 1024;
const F_SETPIPE_SZ = 1031;
const F_RDLCK = 0;
const F_UNLCK = 2;
const O_CLOEXEC = 0o2000000;
const SPLICE_F_NONBLOCK = 2;
const POLLIN = 1;
const SIGURG = 23;
const AT_FDCWD = -100;
const AT_EACCESS = 0x200;
/** The modes of fallocate(2). Only a collapse changes the size. */
const RANGE_MODES = { allocate: 0x01, punch: 0x03, collapse: 0x08, unshare: 0x41 };
/** The kernel's limit on an attribute's value, and on the list of names. */
const XATTR_MAX_BYTES = 65536;

let loaded: Native | null | undefined;

export function loadNative(): Native | undefined {
  if (loaded === undefined) {
    try {
      loaded = IS_LINUX && process.arch.endsWith('64') ? new Native(require('koffi')) : null;
    } catch {
      loaded = null;
    }
  }
  return loaded ?? undefined;
}

/** Each method throws as `node:fs` does. */
export class Native {
  private readonly libc: ReturnType<Koffi['load']>;
  private readonly bound = new Map<string, Call>();
  private readonly pollFd = new Int32Array(new ArrayBuffer(8));
  private readonly scratch = Buffer.allocUnsafeSlow(XATTR_MAX_BYTES);

  constructor(private readonly koffi: Koffi) {
    this.libc = koffi.load(null);
    try {
      this.hideOutputAtExit();
    } catch {
      // The exit then costs a sync, and nothing else is lost.
    }
  }

  offsetOf(fd: number): number {
    return this.call('lseek', fd, 0, SEEK_CUR);
  }

  seek(fd: number, offset: number): void {
    this.call('lseek', fd, offset, SEEK_SET);
  }

  /** Fails with EAGAIN while someone else has the lock. Closing the descriptor gives it up. */
  lock(fd: number): void {
    this.call('flock', fd, LOCK_EX | LOCK_NB);
  }

  /** Takes a read lease and gives it back. Fails with EAGAIN while anyone has the file open for writing. */
  tryReadLease(fd: number): void {
    // An open in between would send SIGIO, which kills. SIGURG is ignored.
    this.call('fcntl', fd, F_SETSIG, SIGURG);
    this.call('fcntl', fd, F_SETLEASE, F_RDLCK);
    this.call('fcntl', fd, F_SETLEASE, F_UNLCK);
  }

  createPipe(): [read: number, write: number] {
    const ends = new Int32Array(new ArrayBuffer(8));
    this.call('pipe2', ends, O_CLOEXEC);
    return [ends[0], ends[1]];
  }

  /** Moves up to `length` bytes from one pipe to another, without copying or waiting. */
  splice(from: number, to: number, length: number): number {
    return this.call('splice', from, null, to, null, length, SPLICE_F_NONBLOCK);
  }

  resizePipe(fd: number, size: number): void {
    this.call('fcntl', fd, F_SETPIPE_SZ, size);
  }

  changeRange(fd: number, mode: keyof typeof RANGE_MODES, start: number, length: number): void {
    this.call('fallocate', fd, RANGE_MODES[mode], start, length);
  }

  syncFileSystem(fd: number): void {
    this.call('syncfs', fd);
  }

  ioctl(fd: number, request: number, data: ArrayBufferView): void {
    this.call('ioctl', fd, request, data);
  }

  /** access(2) for the effective user, with the capabilities that the process has. */
  access(path: string, mode: number): void {
    this.call('faccessat', AT_FDCWD, path, mode, AT_EACCESS);
  }

  /** Whether the other end of a pipe that is open for writing has been closed. */
  hasLostReader(fd: number): boolean {
    return this.poll(fd, 0, 0);
  }

  /** Blocks until there is something to read, or for at most `ms`. Returns whether there is. */
  awaitInput(fd: number, ms: number): boolean {
    return this.poll(fd, POLLIN, ms);
  }

  /** Names are in Latin-1, so that any bytes survive. */
  listAttributes(fd: number): string[] {
    const length = this.call('flistxattr', fd, this.scratch, XATTR_MAX_BYTES);
    return this.scratch.toString('latin1', 0, length).split('\0').slice(0, -1);
  }

  getAttribute(fd: number, name: string): Buffer {
    const length = this.call('fgetxattr', fd, cString(name), this.scratch, XATTR_MAX_BYTES);
    return Buffer.from(this.scratch.subarray(0, length));
  }

  setAttribute(fd: number, name: string, value: Buffer): void {
    this.call('fsetxattr', fd, cString(name), value, value.length, 0);
  }

  removeAttribute(fd: number, name: string): void {
    this.call('fremovexattr', fd, cString(name));
  }

  /**
   * At exit koffi syncs stdout and stderr, which takes long for a file and deadlocks if it fails. These
   * C handlers run just before koffi's, after all JavaScript, and last one first: they flush, close the
   * files, and fill each free standard descriptor with an epoll instance, whose sync koffi lets pass.
   */
  private hideOutputAtExit(): void {
    const files = [1, 2].filter((fd) => fstatSync(fd).isFile() || fstatSync(fd).isBlockDevice());
    if (files.length === 0) return;
    const atExit = (name: string, argument: number): number =>
      this.call('atexit', this.call('dlsym', null, name), argument, null);
    for (let fd = 0; fd <= 2; fd++) atExit('epoll_create', 1);
    for (const fd of files) atExit('close', fd);
    atExit('fflush', 0);
  }

  /** Errors and hang-ups count as events whichever are asked for. */
  private poll(fd: number, events: number, ms: number): boolean {
    this.pollFd.set([fd, events]);
    return (unless(['EINTR'], () => this.call('poll', this.pollFd, 1, ms)) ?? 0) > 0;
  }

  private call(syscall: keyof typeof SIGNATURES, ...values: unknown[]): number {
    const call = this.bound.get(syscall) ?? (this.libc.func(SIGNATURES[syscall]) as Call);
    this.bound.set(syscall, call);
    const result = Number(call(...values));
    if (result >= 0) return result;
    throw systemError(-this.koffi.errno(), syscall);
  }
}

function cString(name: string): Buffer {
  return Buffer.from(`${name}\0`, 'latin1');
}
