/**
 * A compressed file that is added to. Its readers stop at the first damage, so lines added after a member that a
 * kill tore would be out of reach. The file is therefore decompressed first, unless its seal, an extended attribute,
 * says that allor has seen it whole at this size and time.
 */
import { fstatSync, fsyncSync } from 'node:fs';
import { AllorError } from '../errors';
import { compressionOf, MAGIC_BYTES } from '../input/compression';
import { decompressingFeed } from '../input/decompress';
import { SAMPLE_BYTES } from '../input/sniff';
import { FileSource } from '../input/source';
import { unless } from '../system/errno';
import { loadNative } from '../system/native';
import { bytesAt, copyFrom } from '../system/reading';
import type { Appender } from './append';
import type { Packing } from './member';
import { WholenessCheck } from './wholeness';

const SEAL = 'user.allor.whole';
const SEAL_VERSION = 1;
/** A smaller file is decompressed in a few milliseconds, and is spared the attribute. */
const SEALED_FROM_BYTES = 1 << 18;

/** The first and the last bytes of the text in a file. */
export interface Ends {
  readonly head: Buffer;
  readonly lastBytes: Buffer;
}

/** Throws unless more members can follow. */
export async function inspectArchive(file: Appender, packing: Packing): Promise<Ends> {
  const { name } = packing.compression;
  if (compressionOf(bytesAt(file.name, file.fd, 0, MAGIC_BYTES)) !== packing.compression)
    throw new AllorError(
      'FORMAT',
      file.name,
      `it is not ${name}, so ${name} cannot be added to it; rename it`,
    );
  const lastBytes = readSeal(file) ?? (await requireWhole(file, packing));
  return { head: await headOf(file, packing), lastBytes };
}

/**
 * Call with a file that is whole at `size`. Without a seal the next run only takes longer, so nothing is
 * thrown.
 */
export function seal(file: Appender, size: number, lastBytes: Buffer): void {
  try {
    if (size < SEALED_FROM_BYTES || readSeal(file)) return;
    // The seal must not reach the disk before what it vouches for.
    fsyncSync(file.fd);
    const value = `${stampOf(file.fd, size)}${lastBytes.toString('hex')}`;
    loadNative()?.setAttribute(file.fd, SEAL, Buffer.from(value));
  } catch {}
}

function readSeal({ fd }: Appender): Buffer | undefined {
  const read = (): string | undefined => loadNative()?.getAttribute(fd, SEAL).toString();
  const value = unless(['ENODATA', 'ENOTSUP', 'EACCES', 'EPERM'], read);
  const stamp = stampOf(fd, fstatSync(fd).size);
  return value?.startsWith(stamp) ? Buffer.from(value.slice(stamp.length), 'hex') : undefined;
}

function stampOf(fd: number, size: number): string {
  return `version=${SEAL_VERSION} size=${size} mtime=${fstatSync(fd, { bigint: true }).mtimeNs} end=`;
}

/** Returns the last bytes of the text. */
async function requireWhole(file: Appender, { compression, task }: Packing): Promise<Buffer> {
  const check = new WholenessCheck(compression, file.name, task);
  try {
    await copyFrom(file, 0, file.oldSize, (bytes) => check.add(bytes), task);
    await check.end();
  } finally {
    check.close();
  }
  if (!check.problem && !check.isPadded) return check.lastBytes;
  const { name } = compression;
  const problem = `it is not whole ${name} (${check.problem ?? 'it ends in NULs'}), so added lines would be out of reach`;
  throw new AllorError(
    'FORMAT',
    file.name,
    `${problem}; move it aside, where ${name} -dc still gives what it holds`,
  );
}

async function headOf({ name, fd, oldSize }: Appender, { compression, task }: Packing): Promise<Buffer> {
  const feed = decompressingFeed(compression, name, new FileSource(name, fd, 0, oldSize), task);
  const head = Buffer.allocUnsafe(SAMPLE_BYTES);
  let length = 0;
  try {
    for (let count = 1; count > 0 && length < head.length; length += count)
      count = await feed.read(head.subarray(length));
  } finally {
    feed.close();
  }
  return head.subarray(0, length);
}
