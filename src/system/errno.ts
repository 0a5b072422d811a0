import { AllorError, type ErrorCode } from '../errors';

const REMEDIES: Record<string, string> = {
  ENOSPC: '; free some space and run again',
  EDQUOT: '; free some of your quota and run again',
};

/** The name of a failed system call's error, such as `ENOENT`, also through an AllorError. */
export function errnoOf(error: unknown): string | undefined {
  if (error instanceof AllorError) return errnoOf(error.cause);
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

export function failedWith(error: unknown, ...names: string[]): boolean {
  return names.includes(errnoOf(error) ?? '');
}

/** Node's message without the error name, the call and the path: `no space left on device`. */
export function reasonOf(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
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
