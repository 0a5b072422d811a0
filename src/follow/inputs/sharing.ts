import type { Detected } from '../../input/detect';
import type { OpenInput } from '../../input/open';
import type { Prompts } from './prompts';

/** How an input gets on with the others of its run. */
export interface Sharing {
  /** Lets the others work while it waits. */
  aside<T>(wait: () => Promise<T>): Promise<T>;
  /** It has read all there is for now. */
  waits?(): void;
  /** Sees all that is read. No bytes are the end. */
  arrived?(bytes: Buffer): void;
  /** Memory for use within a turn. */
  readonly scratch?: Buffer;
  /** With `--partial`. */
  readonly prompts?: Prompts;
}

export interface Opening {
  readonly opened: OpenInput;
  /** Unless it is still to be detected. */
  readonly detected?: Detected;
  /** The end of what was there at first, where that is known without reading it. */
  readonly horizon?: number;
  /** Whether some of what was there at first has still to be read. */
  hasMore(): Promise<boolean>;
}
