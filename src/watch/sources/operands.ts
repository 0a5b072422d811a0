/** Tells what the `files` of a source are. */
import { resolve } from 'node:path';
import { type Glob, globOfFolder, parseGlob, spellingOf, statOf, WILDCARD } from '../../follow';
import { isStdin } from '../../input/input';
import { unless } from '../../system/errno';
import type { OneOrMore } from '../config/types';
import { listOf, pathIn } from '../config/values';

export interface Operand {
  /** What is not there yet, and has no wildcard, may turn out to be a file or a folder. */
  readonly kind: 'pipe' | 'file' | 'many' | 'missing';
  readonly path: string;
  readonly absolute: string;
  readonly glob?: Glob;
}

export function operandsOf(files: OneOrMore | undefined, folder: string): Operand[] {
  const operands = listOf(files).map((text) => operandOf(text, folder));
  return [...new Map(operands.map((operand) => [operand.absolute, operand])).values()];
}

export function covers({ absolute, glob }: Operand, path: string): boolean {
  return path === absolute || (glob !== undefined && spellingOf(glob, path) !== undefined);
}

/** A name that is there is taken as it stands, whatever is in it. */
function operandOf(text: string, folder: string): Operand {
  if (isStdin(text)) return { kind: 'pipe', path: text, absolute: '-' };
  const path = pathIn(folder, text);
  const names = { path, absolute: resolve(path) };
  const stats = unless(['ENAMETOOLONG'], () => statOf(path));
  if (stats?.isDirectory()) return { ...names, kind: 'many', glob: globOfFolder(path) };
  if (stats) return { ...names, kind: stats.isFile() ? 'file' : 'pipe' };
  if (!WILDCARD.test(text)) return { ...names, kind: 'missing', glob: globOfFolder(path) };
  const glob = parseGlob(text);
  return { ...names, kind: 'many', glob: { ...glob, base: pathIn(folder, glob.base) } };
}
