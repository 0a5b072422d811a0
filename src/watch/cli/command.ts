/** One run of the command. This is the only place that listens to signals and chooses an exit status. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { completionsFor, type Shell } from '../../cli/completions';
import { helpText } from '../../cli/help';
import { printable, printError, printOut } from '../../cli/print';
import { AllorError } from '../../errors';
import { isTerminal } from '../../system/descriptors';
import { reasonOf } from '../../system/errno';
import { doubtsAbout } from '../check/doubts';
import type { Server } from '../server';
import { type Host, Watcher } from '../watcher';
import { type Invocation, parseArguments } from './arguments';
import { ConfigFile } from './config-file';
import { FLAGS, type Options, WATCH_MANUAL } from './flags';
import { checkBesideConfig, configFromFlags } from './to-config';

const ERROR = 2;

export async function main(argv: readonly string[]): Promise<number> {
  try {
    const invocation = parseArguments(argv);
    const answer = answerTo(invocation.options);
    if (answer === undefined) return await watch(invocation);
    printOut(answer);
    return 0;
  } catch (error) {
    if (error instanceof AllorError && error.code === 'ABORTED') return 0;
    return fail(error);
  }
}

export function fail(error: unknown): number {
  say(error instanceof AllorError ? error.message : `unexpected error: ${reasonOf(error)}`);
  return ERROR;
}

async function watch(invocation: Invocation): Promise<number> {
  const { options, files, command } = invocation;
  const file = options.config === undefined ? undefined : new ConfigFile(options.config, options, say);
  if (file) checkBesideConfig(invocation);
  else if (files.length + command.length === 0 && !options.check && isTerminal(0)) {
    throw new AllorError(
      'USAGE',
      'stdin',
      'it is a terminal; name a file, a folder or -- COMMAND, or see --help',
    );
  }
  const loaded = file?.load() ?? configFromFlags(invocation);
  const host: Host = { report: (subject, problem) => say(`${subject}: ${problem}`), print: printOut };
  const watcher = await Watcher.create(loaded, host);
  if (options.check) {
    for (const note of [...(loaded.notes ?? []), ...doubtsAbout(loaded, watcher.plugins)])
      printOut(`${printable(note)}\n`);
    return 0;
  }
  watcher.tap({ notice: ({ message }) => say(message) });

  const stop = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => stop.abort());
  const reloads = file && !watcher.config.once;
  process.on('SIGHUP', () => (reloads ? file.reload(watcher, host.report) : stop.abort()));
  if (reloads) file.reloadOnChange(watcher, host.report);
  const server = watcher.config.serve && (await startServer(watcher, host));
  const { status, hasFailed, hasLosses } = await watcher.run(stop.signal).finally(server?.close);
  return status || (hasFailed || hasLosses ? ERROR : 0);
}

async function startServer(watcher: Watcher, host: Host): Promise<Server> {
  const { serve } = require('../server') as typeof import('../server');
  const server = await serve(watcher, host.report).catch((error) => {
    throw new AllorError('USAGE', '--serve', reasonOf(error));
  });
  host.linger = (signal) => new Promise((resolve) => signal.addEventListener('abort', () => resolve()));
  // Whatever is written once the link is out counts as live, and not as history.
  new Promise<void>((opened) => watcher.tap({ opened })).then(() => say(`serving ${server.url}`));
  return server;
}

function answerTo({ help, version, completions }: Options): string | undefined {
  if (help) return `Watch logs, raise alerts and tell people\n\n${helpText(WATCH_MANUAL)}\n`;
  if (version) return `${JSON.parse(readFileSync(join(__dirname, '../package.json'), 'utf8')).version}\n`;
  return completions && completionsFor(completions as Shell, WATCH_MANUAL.command, FLAGS);
}

function say(message: string): void {
  printError(`allor-watch: ${printable(message)}\n`);
}
