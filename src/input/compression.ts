/**
 * The compressed formats. Each is recognised by its content in an input, and by its suffix in a name to write to.
 * Each allows one stream to follow another in a file, which is how lines are added to one.
 */
import type { Invocation } from '../system/programs';

export interface Compression {
  /** Of the format, and of the program that tests a file with `-t`. */
  readonly name: string;
  readonly suffix: string;
  /** The first bytes, in hexadecimal. */
  readonly magic: RegExp;
  /**
   * The system's program does the work, as it does for tar and ripgrep: JavaScript readers of zstd gave wrong
   * bytes, or hung, on damaged files. Without these, Node's zlib does it.
   */
  readonly programs?: { readonly compress: Invocation; readonly decompress: Invocation };
}

/** No magic is longer. */
export const MAGIC_BYTES = 10;

const COMPRESSIONS: readonly Compression[] = [
  { name: 'gzip', suffix: '.gz', magic: /^1f8b08/ },
  {
    name: 'zstd',
    suffix: '.zst',
    // pzstd starts with a skippable frame.
    magic: /^(28b52ffd|5.2a4d18)/,
    programs: {
      compress: { program: 'zstd', args: ['-c'] },
      decompress: { program: 'zstd', args: ['-dc'] },
    },
  },
  {
    name: 'xz',
    suffix: '.xz',
    magic: /^fd377a585a00/,
    programs: {
      compress: { program: 'xz', args: ['-zc'] },
      // With --single-stream in XZ_OPT, xz would drop all streams but the first without a word.
      decompress: { program: 'xz', args: ['-dc'], hiddenVariables: /^XZ_(OPT|DEFAULTS)$/ },
    },
  },
  {
    name: 'bzip2',
    suffix: '.bz2',
    magic: /^425a683[1-9](314159265359|177245385090)/,
    programs: {
      compress: { program: 'bzip2', args: ['-zc'] },
      // bzip2 ignores what follows its last stream, and exits 0. With -q in BZIP2 it would not even say so.
      decompress: { program: 'bzip2', args: ['-dc'], hiddenVariables: /^BZIP2?$/, failsBySaying: /garbage/ },
    },
  },
];

/** @param head The first bytes of a file. */
export function compressionOf(head: Buffer): Compression | undefined {
  const start = head.toString('hex', 0, MAGIC_BYTES);
  return COMPRESSIONS.find(({ magic }) => magic.test(start));
}

export function compressionForName(path: string): Compression | undefined {
  return COMPRESSIONS.find(({ suffix }) => path.endsWith(suffix));
}
