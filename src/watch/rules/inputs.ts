/** What the rules know about the files, pipes and commands that a run reads. */

/** Names a file, a pipe or a command as its records do. */
export interface InputName {
  /** The path, `-`, or the command's name. */
  readonly source: string;
  /** The name of its source in the config. */
  readonly origin: string;
}

export interface WatchedInput extends InputName {
  /** The config names it. Otherwise a folder, a glob or `commandsFrom` led to it, and it may go again. */
  readonly isNamed: boolean;
  /** For an input that is not named: the file's mtime when it was found, or when the command started. */
  readonly modifiedAt: number | undefined;
}

export interface InputFailure extends InputName {
  /** For how long it has been failing. */
  readonly sinceMs: number;
  readonly problem: string;
}
