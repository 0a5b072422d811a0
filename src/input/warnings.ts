import { AllorError } from '../errors';

/** The kinds of doubt that a run reports. The codes are stable; the wording of messages is not. */
export type WarningCode =
  /** The end matches on the start's own line, where it is not sought without `sameLine`. */
  | 'same-line'
  /** The start's line comes again inside a range that is removed, so an end marker may be lost. */
  | 'repeated-start'
  /** A second run of the replacement would lengthen the file. */
  | 'grows'
  /** The content was added, although a line matches the start but for white space. */
  | 'near-match'
  /** grep's `--` lines were written into the file. */
  | 'separators'
  /** A pattern is not ASCII, and the file seems to be in a legacy code page. */
  | 'encoding'
  /** A cut by time met a line that may be newer than the stamp above it. */
  | 'unread-time'
  /** A test compares a field that no line has. */
  | 'unknown-field'
  /** Lines with a level that allor does not know were removed. */
  | 'unknown-level';

export function strictRefusal(name: string, problem: string): AllorError {
  return new AllorError('STRICT', name, `refused by --strict: ${problem}`);
}

/** The warnings about one input. Any step of a cut can add one; `run/` prints them, or with `--strict` refuses. */
export class Warnings {
  readonly codes: WarningCode[] = [];
  private readonly unreported: string[] = [];

  /**
   * Only the first warning of each code counts.
   * @param problem With the line numbers and the remedy. It has to read well as a refusal too, so it says what
   * the cut does ("removes line 7") and not what has been done.
   */
  add(code: WarningCode, problem: string): void {
    if (this.codes.includes(code)) return;
    this.codes.push(code);
    this.unreported.push(problem);
  }

  /** The messages that were added since the last call. */
  takeUnreported(): string[] {
    return this.unreported.splice(0);
  }
}
