/**
 * With an unset variable, `--exclude $UNSET --dry-run` excludes the text `--dry-run` and really cuts. This mistake
 * is in the command line and not in one file, so it is judged once, before any file is written.
 */
import { AllorError } from '../../errors';
import { isStdin } from '../../input/input';
import { statInput } from '../../input/open';
import { FLAGS } from '../../options/flags';
import { lineTestOf, styleOf } from '../../options/plan';
import type { Input } from '../../options/types';
import { parsePatterns } from '../../pattern/parse';
import { searchDown } from '../../scan/scanner';
import type { Run, SeparateValue } from '../context';
import { cutOne, InputCut, type Opener } from '../input-cut';

/**
 * Throws if a safety option was taken for a value. A pattern is let through if it matches a line of some input,
 * since a script may well remove `--dry-run` from a list of options.
 * @returns How to open the inputs. A stream cannot be read twice, so it is searched when it is opened.
 */
export async function refuseSwallowed(run: Run, suspects: readonly SeparateValue[]): Promise<Opener> {
  const { destination, writing, state, follows, inputs, missingInputs } = run.job;
  const changesFile = destination.kind === 'in-place' || destination.kind === 'file' || writing.saveRemoved;
  const isPattern = ({ name }: SeparateValue): boolean =>
    FLAGS.find((flag) => flag.name === name)?.takes === 'P';
  const value = suspects.find((suspect) => !isPattern(suspect));
  if (value && (changesFile || state !== undefined)) throw refusal(value);
  // Lines that are still to come may match.
  if (!changesFile || follows || state !== undefined) return InputCut.open;

  let unmatched = suspects;
  const search = async (input: InputCut): Promise<void> => {
    const left: SeparateValue[] = [];
    for (const suspect of unmatched) {
      const test = lineTestOf(
        parsePatterns([suspect.word], styleOf(run.options), suspect.spelling),
        run.options,
      );
      if (!(await searchDown(input.scanner, { all: [test], none: [] }, input.text.start, Infinity, 1)))
        left.push(suspect);
    }
    unmatched = left;
  };
  const isStream = (input: Input): boolean => isStdin(input) || !statInput(input)?.isFile();
  const present = inputs.filter((input) => !missingInputs.includes(input));
  for (const input of present) if (!isStream(input)) await cutOne(InputCut.open(run, input), search);
  const lastStream = present.findLast(isStream);
  if (unmatched[0] && lastStream === undefined) throw refusal(unmatched[0]);

  return async (each, input) => {
    const opened = await InputCut.open(each, input);
    try {
      if (isStream(input)) await search(opened);
      if (input === lastStream && unmatched[0]) throw refusal(unmatched[0]);
      return opened;
    } catch (error) {
      opened.close();
      throw error;
    }
  };
}

function refusal({ spelling, word }: SeparateValue): AllorError {
  const attached = spelling.startsWith('--') ? `${spelling}=${word}` : spelling + word;
  const problem = `it took ${word} for its value, as happens when a variable is unset, so nothing was written`;
  return new AllorError('USAGE', spelling, `${problem}; if that is meant, write ${attached}`);
}
