import { AllorError } from '../errors';
import { GROUPS, type OptionName } from '../options/flags';
import type { CutResult, Options } from '../options/types';
import type { Caller } from '../run/context';
import { run } from '../run/run';
import { Task } from '../system/task';

const namesIn = (group: string): OptionName[] => GROUPS[group].map((flag) => flag.name);

const FOR_THE_COMMAND: OptionName[] = ['idle', 'spinner', 'listSpinners', 'completions', 'help', 'version'];
export const ABOUT_OUTPUT: OptionName[] = [
  'output',
  'append',
  'dryRun',
  'missingFile',
  'json',
  'quiet',
  ...namesIn('Changing a file').filter((name) => name !== 'allowEmpty' && name !== 'strict'),
];
export const ABOUT_FOLLOWING: OptionName[] = namesIn('Following');

/** Throws for options that the function has no use for. */
export function refuse(caller: string, options: Options, names: readonly OptionName[] = []): void {
  if (typeof options !== 'object' || options === null)
    throw new AllorError('USAGE', caller, 'it takes an object of options');
  const name = [...FOR_THE_COMMAND, ...names].find(
    (each) => options[each] !== undefined && options[each] !== false,
  );
  if (name) throw new AllorError('USAGE', name, `${caller} does not take this option`);
}

/** A run that prints nothing and stops at its first error. */
export async function call(options: Options, task: Task, caller: Partial<Caller> = {}): Promise<CutResult[]> {
  const results: CutResult[] = [];
  const fail = (error: unknown): never => {
    throw error;
  };
  const diff: Buffer[] = [];
  const printDiff = options.diff ? (bytes: Buffer): void => void diff.push(Buffer.from(bytes)) : undefined;
  const report = (result: CutResult): void => {
    results.push(printDiff ? { ...result, diff: Buffer.concat(diff.splice(0)).toString() } : result);
  };
  const wantsText = printDiff && options.encoding !== undefined ? true : undefined;
  await run(options, task, { report, fail, printDiff, wantsText, ...caller });
  return results;
}

export function taskFor({ signal }: Options): Task {
  return new Task(signal instanceof AbortSignal ? signal : undefined);
}
