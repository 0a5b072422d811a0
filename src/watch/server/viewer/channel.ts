import type { Frame } from '../../page/protocol';
import type { Searcher } from '../search/search';

/** What the answer to one request of a viewer needs. */
export interface Channel {
  readonly searcher: Searcher;
  /** Fires when the viewer leaves, or asks for something else in its place. */
  readonly signal: AbortSignal;
  readonly serial: number;
  /** Resolves once the frame has left. Rejects if the signal has fired. */
  send(frame: Frame): Promise<void>;
  /** Does some of the work, unless the signal fires first, and tells the viewer if that fails. It never rejects. */
  start(work: () => Promise<void>): Promise<void>;
}
