import { isDeepStrictEqual } from 'node:util';
import { reasonOf } from '../../system/errno';
import { onConfigChange } from '../config/changes';
import { parseConfig, readConfigText } from '../config/file';
import type { Loaded } from '../config/origin';
import type { Report } from '../types';
import type { Watcher } from '../watcher';
import type { Options } from './flags';
import { withGeneralFlags } from './to-config';

/** What a run takes from its first config only. */
const FIXED = ['state', 'serve', 'once', 'new', 'fromStart', 'dryRun'] as const;

/** The file of `--config`, with the flags that were given beside it. */
export class ConfigFile {
  private text = '';
  private reloading = Promise.resolve();

  constructor(
    private readonly name: string,
    private readonly options: Options,
    private readonly warn: (message: string) => void,
  ) {}

  load(): Loaded {
    this.text = readConfigText(this.name);
    const loaded = parseConfig(this.name, this.text);
    for (const warning of loaded.warnings ?? []) this.warn(warning);
    return withGeneralFlags(loaded, this.options);
  }

  reloadOnChange(watcher: Watcher, report: Report): void {
    onConfigChange(
      this.name,
      () => this.text,
      () => this.reload(watcher, report),
    );
  }

  reload(watcher: Watcher, report: Report): void {
    this.reloading = this.reloading.then(async () => {
      try {
        const loaded = this.load();
        const changed = FIXED.filter((key) => !isDeepStrictEqual(loaded.config[key], watcher.config[key]));
        const fixed = Object.fromEntries(FIXED.map((key) => [key, watcher.config[key]]));
        await watcher.reload({ ...loaded, config: { ...loaded.config, ...fixed } });
        report(
          this.name,
          changed.length > 0 ? `reloaded, but ${changed.join(' and ')} needs a restart` : 'reloaded',
        );
      } catch (error) {
        report('the old rules go on', reasonOf(error));
      }
    });
  }
}
