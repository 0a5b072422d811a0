import { AllorError, type ErrorCode } from '../errors';
import { follows } from '../options/modes';
import type { CutResult, Options } from '../options/types';
import { listOf } from '../options/values';
import { ReaderGone } from '../output/sinks';
import type { Caller } from '../run/context';
import { run } from '../run/run';
import { isTerminal } from '../system/descriptors';
import { failedWith, reasonOf } from '../system/errno';
import { Task } from '../system/task';
import { type Invocation, parseArguments } from './arguments';
import { describeDryRun } from './dry-run';
import { hintForEmptyStdin, hintForSeveralFiles, requireFileInPlace } from './hints';
import { withWildcardsExpanded } from './operands';
import { Preview } from './preview';
import { printOut } from './print';
import { spinnerNamed } from './spinners';
import { StatusLine } from './status-line';
import { tuneForLongStream, tuneForManyInputs } from './v8-flags';

const MANY_INPUTS = 100;
const MATCHED = 0;
const NO_MATCH = 1;
const ERROR = 2;
const WOULD_CHANGE = 4;
/** Of the statuses of several inputs, the one that is latest here counts. */
const RANKING = [MATCHED, NO_MATCH, WOULD_CHANGE];
const STATUS_OF: Partial<Record<ErrorCode, number>> = { FAIL_ON: 3, TIMEOUT: 124 };

/** One run of the command. This is the only place that turns outcomes into an exit status. */
export class Command {
  private status = MATCHED;
  private doubts: Invocation['doubts'] | undefined;
  private followsFrom: Invocation['followsFrom'];
  private namesFiles = false;
  private readonly statusLine = new StatusLine();

  async main(argv: readonly string[]): Promise<number> {
    try {
      const invocation = parseArguments(argv);
      const { options, doubts, followsFrom, isQuestion, wantsShortHelp } = invocation;
      this.doubts = doubts;
      this.followsFrom = followsFrom;
      if (isQuestion) printOut(await (await import('./questions')).answer(options, wantsShortHelp));
      else await this.cut(invocation);
    } catch (error) {
      // The reader has what it wanted.
      if (error instanceof ReaderGone) return this.status === ERROR ? ERROR : MATCHED;
      this.fail(error);
    } finally {
      this.statusLine.close();
    }
    if (this.statusLine.sawEscapes && (this.status === NO_MATCH || this.status === STATUS_OF.TIMEOUT))
      this.statusLine.say(
        'hint: the input has colour codes, which patterns see; add --ignore-color to hide them',
      );
    return this.status;
  }

  private async cut({ options: given, separateValues, swallowed }: Invocation): Promise<void> {
    const { statusLine } = this;
    requireFileInPlace(given, separateValues);
    const options = given.recover === undefined ? withDefaults(withWildcardsExpanded(given)) : given;
    const { spinner, json, dryRun, diff, check, quiet, state, output } = options;
    if (spinner !== undefined) statusLine.showSpinner(spinnerNamed(spinner));
    if (!follows(options) && !quiet) statusLine.showProgress();
    statusLine.showHints();
    if (!options.ignoreColor) statusLine.lookForEscapes();
    if (follows(options) && (options.glob || listOf(options.input).length > MANY_INPUTS)) tuneForManyInputs();
    this.namesFiles = (given.input ?? given.glob) !== undefined;
    const hint =
      this.followsFrom && this.namesFiles && isTerminal(2) && hintForSeveralFiles(this.followsFrom);
    if (hint) statusLine.say(hint);
    const writesNothing = output === '-' && (options.saveRemoved ?? state) === undefined;
    const caller: Caller = {
      report: (result, preview) => this.report(options, result, preview as Preview | undefined),
      fail: (error) => this.fail(error),
      printDiff: diff && !quiet ? (bytes) => this.print(bytes) : undefined,
      diffsToTerminal: diff && isTerminal(1),
      swallowed,
      listen:
        dryRun && !(json || quiet || diff || check)
          ? (scanner, plan) => new Preview(scanner, plan)
          : undefined,
      wantsOnlyMatched: quiet && !json && !follows(options) && writesNothing,
    };
    const observer = Object.assign(statusLine, { sawLongStream: tuneForLongStream });
    await run(options, new Task(undefined, observer), caller);
    if (this.status === NO_MATCH && output === '+' && !(quiet || json || dryRun) && isTerminal(2))
      statusLine.say('hint: a file without a match is left as it is; --dry-run says what was not found');
  }

  private report(options: Options, result: CutResult, preview: Preview | undefined): void {
    const { json, output, check, diff, quiet } = options;
    const status = check && result.changed ? WOULD_CHANGE : result.matched ? MATCHED : NO_MATCH;
    // An error is not in the ranking, and so stays.
    if (RANKING.slice(0, RANKING.indexOf(status)).includes(this.status)) this.status = status;
    const hint = this.followsFrom && !this.namesFiles && hintForEmptyStdin(this.followsFrom, result);
    if (hint) this.statusLine.say(hint);
    if (preview) this.print(describeDryRun(result, preview, String(output)));
    else if (json) this.print(`${JSON.stringify(result)}\n`);
    else if (status === WOULD_CHANGE && !diff && !quiet) this.print(`${result.file}\n`);
  }

  private print(text: string | Buffer): void {
    this.statusLine.erase();
    printOut(text);
  }

  private fail(error: unknown): void {
    const known =
      error instanceof AllorError ? error : new AllorError('READ', 'unexpected error', reasonOf(error));
    const hint = failedWith(error, 'ENOENT', 'ENOTDIR', 'ENAMETOOLONG') && this.doubts?.get(known.subject);
    this.statusLine.say(hint ? `${known.message}; ${hint}` : known.message);
    this.status = STATUS_OF[known.code] ?? ERROR;
  }
}

function withDefaults(options: Options): Options {
  const input = options.input ?? (options.glob === undefined ? '-' : []);
  if (options.input === undefined && input === '-' && isTerminal(0)) {
    throw new AllorError('USAGE', 'stdin', 'it is a terminal; name a file, or - to type the input');
  }
  return { ...options, input, output: options.output ?? (options.inPlace ? '+' : '-') };
}
