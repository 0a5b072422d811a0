/** The library: `import { watch } from 'allor/watch'`. */
import { AllorError } from '../errors';
import { blameKey } from './config/origin';
import { checkShape } from './config/shape';
import type { Config } from './config/types';
import { plainRecord } from './plain';
import type { Notice, PlainRecord } from './types';
import { Condition } from './waiting';
import { Watcher } from './watcher';

export { AllorError, type ErrorCode } from '../errors';
export type { Config, DestinationConfig, Duration, Filter, RuleConfig, SourceConfig } from './config/types';
export type { Delivery, Level, Notice, PlainNotice, PlainRecord, Plugin } from './types';

export type WatchEvent = ({ readonly type: 'record' } & PlainRecord) | ({ readonly type: 'notice' } & Notice);

export interface WatchOptions {
  readonly signal?: AbortSignal;
  /** Gets what the command would say on stderr, and what a dry run would send. The library prints neither. */
  onMessage?(message: string): void;
}

/**
 * Runs a config, and yields the notices and the records that pass a rule, or all if there is no rule. A slow
 * caller holds the reading back. It throws at the abort, and at the end if something was never delivered.
 */
export async function* watch(
  config: Config,
  given: AbortSignal | WatchOptions = {},
): AsyncGenerator<WatchEvent, void> {
  const { signal, onMessage }: WatchOptions = given instanceof AbortSignal ? { signal: given } : given;
  checkShape('config', config, blameKey);
  if (config.serve) throw blameKey(['serve'], 'only the command serves the page');
  let lastProblem = '';
  const report = (subject: string, problem: string): void => {
    lastProblem = `${subject}: ${problem}`;
    onMessage?.(lastProblem);
  };
  const print = (text: string): void => onMessage?.(text.trimEnd());
  const watcher = await Watcher.create({ config, folder: '.', blame: blameKey }, { report, print });
  const stop = new AbortController();
  const abort = (): void => stop.abort();
  const changed = new Condition();
  const events: WatchEvent[] = [];
  let isOver = false;
  const taken = async (): Promise<void> => {
    while (events.length > 0 && !stop.signal.aborted) await changed.wait();
  };
  stop.signal.addEventListener('abort', () => changed.notifyAll());
  watcher.tap({
    wantsAll: Object.keys(config.rules ?? {}).length === 0,
    records: (records) => {
      for (const record of records) events.push({ type: 'record', ...plainRecord(record) });
      changed.notifyAll();
      return taken();
    },
    notice: (notice) => {
      events.push({ type: 'notice', ...notice });
      changed.notifyAll();
    },
  });
  if (signal?.aborted) abort();
  signal?.addEventListener('abort', abort);
  const running = watcher.run(stop.signal);
  const over = running
    .catch(() => {})
    .then(() => {
      isOver = true;
      changed.notifyAll();
    });
  let index = 0;
  try {
    while ((!isOver || events.length > 0) && !signal?.aborted) {
      if (events.length === 0) await changed.wait();
      for (; index < events.length && !signal?.aborted; index++) yield events[index];
      events.splice(0, index);
      index = 0;
      changed.notifyAll();
    }
  } finally {
    signal?.removeEventListener('abort', abort);
    abort();
    await over;
  }
  if (signal?.aborted) throw new AllorError('ABORTED', 'watch', 'aborted', signal.reason);
  const { hasFailed, hasLosses } = await running;
  if (hasLosses) throw new AllorError('WRITE', 'watch', `something was never delivered; ${lastProblem}`);
  if (hasFailed) throw new AllorError('READ', 'watch', `not everything was read or saved; ${lastProblem}`);
}
