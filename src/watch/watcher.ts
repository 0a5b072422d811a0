/**
 * One run: it joins the sources, the rules and the destinations. The command, the library and the page use
 * it.
 */
import { StateFile } from '../follow';
import { explain, failedWith } from '../system/errno';
import { Task } from '../system/task';
import { checkConfig } from './check/config';
import { Checkpoints } from './checkpoints';
import { blameKey, type Loaded } from './config/origin';
import { checkShape } from './config/shape';
import type { Config, RuleConfig } from './config/types';
import { pathIn } from './config/values';
import { Destinations } from './destinations/destinations';
import { type Health, healthOf } from './health';
import { ownFilesOf } from './own-files';
import { PluginFailures, Plugins } from './plugins';
import { type Batch, Router, type Tap } from './rules/router';
import { pluginTestOf, Rule } from './rules/rule';
import type { Ending, UnfinishedLine } from './sources/contract';
import type { SourcesSetup } from './sources/plan';
import { Sources, type WatchedFile } from './sources/sources';
import { NO_STATE, parseState } from './state-format';
import { Ticker } from './ticker';
import type { Report } from './types';
import { UnknownFields } from './unknown-fields';

/** After an abort, the destinations get this long in all. */
const GRACE_MS = 5000;
const QUEUE_IS_ORPHANED =
  'a destination with undelivered records is gone; files are read again, and what stdin and commands said is lost';

export interface Host {
  readonly report: Report;
  /** Takes what a dry run would have sent. */
  print(text: string): void;
  /**
   * The sources have ended, and so will the run once this resolves. Alerts and deliveries go on meanwhile.
   */
  linger?(signal: AbortSignal): Promise<void>;
}

export interface Result extends Ending {
  /** Something was dropped or never delivered. */
  readonly hasLosses: boolean;
}

export class Watcher {
  private readonly router: Router;
  private readonly destinations: Destinations;
  private readonly unknownFields: UnknownFields;
  private readonly stop = new AbortController();
  private sources: Sources | undefined;
  /** The selector of the taps that want all. */
  private everything: Rule | undefined;
  private ticker: Ticker | undefined;
  private holds = 0;
  private stdoutError: Error | undefined;

  private constructor(
    private loaded: Loaded,
    public plugins: Plugins,
    private readonly failures: PluginFailures,
    private readonly host: Host,
  ) {
    const { config, folder } = loaded;
    const { report, print } = host;
    this.router = new Router(report);
    this.unknownFields = new UnknownFields(report);
    this.destinations = new Destinations({
      folder,
      once: config.once ?? false,
      dryRun: config.dryRun ?? false,
      report,
      print,
      onStdoutError: (error) => this.loseStdout(error),
      areSourcesSeveral: () => this.sources?.areSeveral ?? false,
    });
  }

  /** Loads the plugins and checks the config. Nothing else is opened before `run`. */
  static async create(loaded: Loaded, host: Host): Promise<Watcher> {
    const failures = new PluginFailures(host.report);
    const plugins = await Plugins.load(loaded, failures);
    checkConfig(loaded, plugins);
    return new Watcher(loaded, plugins, failures, host);
  }

  get config(): Config {
    return this.loaded.config;
  }

  /** Before `run`. */
  tap(tap: Tap): void {
    this.router.taps.push(tap);
  }

  health(): Health {
    return healthOf(this.sources?.health() ?? [], this.router, this.destinations.health(), this.failures);
  }

  /** The part of the run's filters that plugins decide, if there is one. */
  get accepts(): Rule['accepts'] {
    return pluginTestOf(this.config.filters ?? {}, this.plugins);
  }

  files(): WatchedFile[] {
    return this.sources?.files() ?? [];
  }

  /** The last line of each input whose last line has no line end yet. */
  unfinished(): UnfinishedLine[] {
    return this.sources?.unfinished() ?? [];
  }

  /** If it throws, the old config runs on. */
  async reload(loaded: Loaded): Promise<void> {
    const plugins = await Plugins.load(loaded, this.failures);
    checkConfig(loaded, plugins);
    if (!this.stop.signal.aborted) this.apply(loaded, plugins);
  }

  /** Adds or changes a rule until the next reload, or with undefined removes it. The rule is checked here. */
  setRule(name: string, rule: unknown): void {
    if (rule !== undefined)
      checkShape('rule', rule, (path, problem) => blameKey(['rules', name, ...path], problem));
    const rules = { ...this.config.rules, [name]: rule as RuleConfig };
    if (rule === undefined) delete rules[name];
    const loaded = { ...this.loaded, blame: blameKey, config: { ...this.config, rules } };
    checkConfig(loaded, this.plugins);
    this.apply(loaded, this.plugins);
  }

  /** Runs until the sources end or the signal fires, and then delivers what it can. */
  async run(signal: AbortSignal): Promise<Result> {
    const { state, dryRun = false } = this.config;
    const file =
      state === undefined
        ? undefined
        : await StateFile.open(pathIn(this.loaded.folder, state), new Task(signal), dryRun);
    let grace: NodeJS.Timeout | undefined;
    const onAbort = (): void => {
      this.stop.abort();
      grace = setTimeout(() => this.destinations.abandon(), GRACE_MS);
    };
    if (signal.aborted) onAbort();
    signal.addEventListener('abort', onAbort);
    try {
      return await this.runWith(file);
    } finally {
      signal.removeEventListener('abort', onAbort);
      clearTimeout(grace);
      this.destinations.abandon();
      file?.close();
    }
  }

  private async runWith(file: StateFile | undefined): Promise<Result> {
    const { router, destinations, host, stop } = this;
    const { once = false, fromStart = false, dryRun } = this.config;
    const text = file?.read()?.text;
    const {
      ending: earlier,
      firstDeliveries = {},
      ...settled
    } = file && text !== undefined ? parseState(file.name, text) : NO_STATE;
    const sources = this.apply(this.loaded, this.plugins);
    destinations.restoreFirstDeliveries(firstDeliveries);
    const saved = earlier && destinations.takeOver(earlier.queues) ? earlier : settled;
    if (earlier && saved !== earlier) host.report('--state', QUEUE_IS_ORPHANED);
    router.restore(saved);
    const checkpoints =
      file && !dryRun
        ? new Checkpoints(file, settled, host.report, () => destinations.saveFirstDeliveries())
        : undefined;
    const ticker = new Ticker(router, destinations, sources, checkpoints, () => this.holds > 0);
    this.ticker = ticker;
    let ending: Ending;
    try {
      const history = Math.max(0, ...router.taps.map((tap) => tap.history ?? 0));
      const staysUp = host.linger !== undefined;
      ending = await sources.run(
        {
          once,
          startsAtEnd: this.config.new === true || !(once || fromStart),
          keepsState: file !== undefined,
          saved: saved.sources,
          history,
          staysUp,
        },
        stop.signal,
      );
      if (!stop.signal.aborted && !file) this.unknownFields.finish();
      if (!stop.signal.aborted && once && file) ticker.catchUpWithWall();
      if (!stop.signal.aborted) await host.linger?.(stop.signal);
    } finally {
      stop.abort();
      await ticker.finish();
    }
    router.reportEvictions();
    this.failures.reportTotals();
    // A reader that has left has what it wanted.
    const isReaderGone = failedWith(this.stdoutError, 'EPIPE', 'ECONNRESET');
    if (this.stdoutError && !isReaderGone) throw explain(this.stdoutError, 'WRITE', 'stdout');
    const hasLosses = destinations.reportLosses(checkpoints !== undefined, isReaderGone);
    return { ...ending, hasFailed: ending.hasFailed || Boolean(checkpoints?.hasFailed), hasLosses };
  }

  /** Everything that can fail comes before anything changes. */
  private apply(loaded: Loaded, plugins: Plugins): Sources {
    const { config, folder } = loaded;
    const { router, destinations } = this;
    const { sources, filters = {} } = config;
    const rules = Object.entries(config.rules ?? {}).map(([name, rule]) => new Rule(name, rule, plugins));
    const accepts = pluginTestOf(filters, plugins);
    if (router.taps.some(({ wantsAll }) => wantsAll)) this.everything ??= new Rule('', {}, plugins);
    const change = destinations.prepare(config, plugins);
    const setup: SourcesSetup = {
      sources,
      folder,
      filters,
      rules: [...rules.flatMap(({ selectors }) => selectors), ...(this.everything ? [this.everything] : [])],
      isBare:
        !accepts &&
        !router.taps.some(({ records }) => records) &&
        !rules.some((rule) => rule.isAlert || rule.accepts) &&
        [...change.byName.values()].every(({ isBare }) => isBare),
      ownFiles: ownFilesOf(loaded),
    };
    try {
      this.sources?.update(setup);
      this.sources ??= new Sources(setup, {
        opened: async () => {
          await this.ticker?.opened();
          for (const tap of router.taps) tap.opened?.();
        },
        take: (batch) => this.take(batch),
        caughtUp: () => {
          router.clock.goLive();
          for (const tap of router.taps) tap.caughtUp?.();
        },
        exited: (exit) => {
          for (const tap of router.taps) tap.ended?.(exit);
        },
        report: this.host.report,
      });
    } catch (error) {
      change.discard();
      throw error;
    }
    change.apply();
    router.replace(rules, accepts, destinations.byName);
    // A run from cron sees only what is new, which may well lack a field that the log has.
    if (!(config.once && config.state !== undefined))
      this.unknownFields.replace(rules, this.sources.censuses);
    this.loaded = loaded;
    this.plugins = plugins;
    return this.sources;
  }

  private take(batch: Batch): Promise<void> | undefined {
    this.unknownFields.see(batch);
    const waits = this.router.take(batch, this.everything);
    this.router.announce();
    waits.push(...this.destinations.flush(batch.age === 'backlog'));
    if (waits.length === 0) return undefined;
    this.holds++;
    return Promise.all(waits).then(() => {
      this.holds--;
    });
  }

  private loseStdout(error: Error): void {
    this.stdoutError ??= error;
    for (const each of this.destinations.byName.values()) if (each.config.kind === 'stdout') each.abandon();
    this.stop.abort();
  }
}
