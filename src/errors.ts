/** What went wrong, for programs. The codes are stable; the wording of messages is not. */
export type ErrorCode =
  /** The options are wrong, or do not go together. */
  | 'USAGE'
  /** A pattern is invalid, or uses syntax that allor refuses. */
  | 'PATTERN'
  /** A line, a pattern or the time spent on one line is past its limit. */
  | 'LIMIT'
  /** An input could not be opened or read. */
  | 'READ'
  /** An input is damaged, or in a format that allor does not cut. */
  | 'FORMAT'
  /** A destination could not be written. */
  | 'WRITE'
  /** The result would empty a file, and `allowEmpty` is not set. */
  | 'EMPTY'
  /** A start matches again inside a range that was to be replaced or removed. */
  | 'MARKER'
  /** A cut by time would remove a line whose time is in doubt. */
  | 'TIME'
  /** With `strict`, the cut would have got a warning. */
  | 'STRICT'
  /** The file changed while allor worked on it. */
  | 'CHANGED'
  /** Another process writes to the file, or holds its lock. */
  | 'IN_USE'
  /** The file system, the platform or the cut does not allow the method asked for. */
  | 'UNSUPPORTED'
  /** An interrupted rewrite has to be finished first, or cannot be. */
  | 'RECOVERY'
  /** The `state` file is not one that allor can use. */
  | 'STATE'
  /** `timeout` or `idleTimeout` ran out. */
  | 'TIMEOUT'
  /** A line matched `failOn`. */
  | 'FAIL_ON'
  /** The AbortSignal fired. */
  | 'ABORTED';

/** Every failure that allor reports. The message reads `SUBJECT: problem; remedy`. */
export class AllorError extends Error {
  readonly code: ErrorCode;
  /** What the failure is about: a file, an option or a pattern. */
  readonly subject: string;
  /** The rest of the message. */
  readonly problem: string;

  constructor(code: ErrorCode, subject: string, problem: string, cause?: unknown) {
    super(`${subject}: ${problem}`, cause === undefined ? undefined : { cause });
    this.name = code === 'ABORTED' ? 'AbortError' : 'AllorError';
    this.code = code;
    this.subject = subject;
    this.problem = problem;
  }
}
