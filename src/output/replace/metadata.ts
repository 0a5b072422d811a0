/** Owner, mode, ACLs and extended attributes. All of it goes through descriptors, so no name can be swapped under it. */
import { fchmodSync, fchownSync, fstatSync } from 'node:fs';
import { failedWith, unless } from '../../system/errno';
import { loadNative } from '../../system/native';
import type { Change } from './change';

/** Signatures of the old content. The kernel makes new ones. */
const CONTENT_BOUND = ['security.ima', 'security.evm'];
const ACCESS_ACL = 'system.posix_acl_access';

export interface Metadata {
  readonly uid: number;
  readonly gid: number;
  readonly mode: number;
  /** ACLs are among them. Undefined where they cannot be read. */
  readonly attributes: Map<string, Buffer> | undefined;
}

export function readMetadata(fd: number): Metadata {
  const { uid, gid, mode } = fstatSync(fd);
  return { uid, gid, mode: mode & 0o7777, attributes: readAttributes(fd) };
}

/** Makes whatever differs the same, or throws. The order keeps the file from being too readable in between. */
export function applyMetadata(fd: number, wanted: Metadata): void {
  const had = fstatSync(fd);
  // Changing the owner clears set-user-ID and capabilities, so it goes first.
  if (had.uid !== wanted.uid || had.gid !== wanted.gid) fchownSync(fd, wanted.uid, wanted.gid);
  if (wanted.attributes) applyAttributes(fd, wanted.attributes);
  if ((fstatSync(fd).mode & 0o7777) === wanted.mode) return;
  fchmodSync(fd, wanted.mode);
  // The kernel drops set-group-ID without an error for someone who is not in the group.
  if ((fstatSync(fd).mode & 0o7777) !== wanted.mode) {
    throw Object.assign(new Error('the mode cannot be set'), { code: 'EPERM' });
  }
}

/** Writing to a file clears its set-user-ID bit and its capabilities. This puts them back after `write`. */
export async function keepingMetadata(
  { target, task }: Pick<Change, 'target' | 'task'>,
  fd: number,
  write: () => Promise<void>,
): Promise<void> {
  const before = readMetadata(fd);
  await write();
  try {
    applyMetadata(fd, before);
  } catch (error) {
    if (!failedWith(error, 'EPERM')) throw error;
    task.observer.warn?.(
      target.name,
      'the system cleared its set-ID bits or capabilities, and you may not set them again',
    );
  }
}

function readAttributes(fd: number): Map<string, Buffer> | undefined {
  const native = loadNative();
  if (!native) return undefined;
  const names = unless(['ENOTSUP'], () => native.listAttributes(fd)) ?? [];
  const kept = names.filter((name) => !CONTENT_BOUND.includes(name));
  return new Map(kept.map((name) => [name, native.getAttribute(fd, name)]));
}

function applyAttributes(fd: number, wanted: Map<string, Buffer>): void {
  const native = loadNative();
  const present = readAttributes(fd) ?? new Map<string, Buffer>();
  // A new file inherits its folder's default ACL.
  for (const name of present.keys()) if (!wanted.has(name)) native?.removeAttribute(fd, name);
  // The ACL goes last, because it may take away the write permission that the others need.
  for (const [name, value] of [...wanted].sort(
    ([a], [b]) => Number(a === ACCESS_ACL) - Number(b === ACCESS_ACL),
  )) {
    if (!present.get(name)?.equals(value)) native?.setAttribute(fd, name, value);
  }
}
