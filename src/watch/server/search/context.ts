import type { Engine } from '../../../scan/engine';
import type { HeldMatcher } from '../held/matcher';
import type { Monitor } from '../monitor';
import type { SearchJob } from '../scheduler';
import type { IdCodec } from './ids';
import type { Query } from './query';

/** What the logs of one search share. */
export interface SearchContext {
  readonly monitor: Monitor;
  readonly ids: IdCodec;
  readonly query: Query;
  readonly job: SearchJob;
  /** It is made when it is first needed, since many searches need none. */
  engine(): Engine;
  readonly matcher: HeldMatcher;
}
