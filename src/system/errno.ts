import { getSystemErrorMap } from 'node:util';
import { AllorError, type ErrorCode } from '../errors';
import { IS_LINUX } from './platform';

const REMEDIES: Record<string, string> = {
  ENOSPC: '; free some space and run again',
  EDQUOT: '; free some of your quota and run again',
};

/** Errors that file systems give and that Node has no name for, by their numbers on Linux. */
const UNNAMED: Record<number, [name: string, description: string]> = {
  37: ['ENOLCK', 'no locks available'],
  74: ['EBADMSG', 'bad message, or a checksum of the file system is wrong'],
  116: ['ESTALE', 'stale file handle'],
  117: ['EUCLEAN', 'the file system needs repair'],
  121: ['EREMOTEIO', 'remote i/o error'],
  122: ['EDQUOT', 'disk quota exceeded'],
  123: ['ENOMEDIUM', 'no medium found'],
  126: ['ENOKEY', 'required key not available'],
  127: ['EKEYEXPIRED', 'key has expired'],
  128: ['EKEYREVOKED', 'key has been revoked'],
  129: ['EKEYREJECTED', 'key was rejected by service'],
};

/** The error that `node:fs` would throw. @param errno Negative, as Node has it. */
export function systemError(errno: number, syscall: string): Error {
  const [code, description] = getSystemErrorMap().get(errno) ?? nameUnknown(errno);
  return Object.assign(new Error(`${code}: ${description}, ${syscall}`), { code, errno, syscall });
}

/** The name of a failed system call's error, such as `ENOENT`, also through an AllorError. */
export function errnoOf(error: unknown): string | undefined {
  if (error instanceof AllorError) return errnoOf(error.cause);
  return (named(error) as NodeJS.ErrnoException | undefined)?.code;
}

export function failedWith(error: unknown, ...names: string[]): boolean {
  return names.includes(errnoOf(error) ?? '');
}

/** Node's message without the error name, the call and the path: `no space left on device`. */
export function reasonOf(error: unknown): string {
  const message = error instanceof Error ? (named(error) as Error).message : String(error);
  return /^E[A-Z0-9]+: ([^,]+)/.exec(message)?.[1] ?? message;
}

/** Gives a system error its subject. An AllorError has one already and passes through. */
export function explain(error: unknown, code: ErrorCode, subject: string, doing?: string): AllorError {
  if (error instanceof AllorError) return error;
  const problem = reasonOf(error) + (REMEDIES[errnoOf(error) ?? ''] ?? '');
  return new AllorError(code, subject, doing ? `cannot ${doing}: ${problem}` : problem, error);
}

/** Runs a call for which the named errors mean "there is none". */
export function unless<T>(names: string[], call: () => T): T | undefined {
  try {
    return call();
  } catch (error) {
    if (failedWith(error, ...names)) return undefined;
    throw error;
  }
}

/** For a look at what a failed call has done. A look that fails too shows nothing. */
export function isShown(look: () => boolean): boolean {
  try {
    return look();
  } catch {
    return false;
  }
}

/** In place of Node's `Unknown system error -122`, and of the `EOF` that a closed pipe gives on Windows. */
function named(error: unknown): unknown {
  const { code, errno, syscall } = Object(error) as NodeJS.ErrnoException;
  if (code === 'EOF' && syscall === 'write')
    return Object.assign(new Error('EPIPE: broken pipe, write'), { code: 'EPIPE', syscall });
  return errno !== undefined && /^unknown/i.test(code ?? '') ? systemError(errno, syscall ?? '') : error;
}

function nameUnknown(errno: number): [name: string, description: string] {
  if (IS_LINUX && UNNAMED[-errno]) return UNNAMED[-errno];
  const { constants }: typeof import('node:os') = require('node:os');
  const name = Object.entries(constants.errno).find(([, number]) => number === -errno)?.[0];
  return [name ?? 'EUNKNOWN', `system error ${name ?? -errno}`];
}
