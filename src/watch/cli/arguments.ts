import { getopt } from '../../cli/getopt';
import { AllorError } from '../../errors';
import { longOf } from '../../options/flags';
import { suggest } from '../config/origin';
import { FLAGS, type Options } from './flags';

/** For options that people know from allor, or from other programs. */
const REMEDIES: Record<string, string | undefined> = {
  '-y': 'here -i ignores case',
  '-o': 'write --format NAME for the form of the output, or --to file:PATH for a file',
  '--output': 'write --format NAME for the form of the output, or --to file:PATH for a file',
  '--since': "write --where 'time>=T'",
  '--before': "write --where 'time<T'",
};

export interface Invocation {
  readonly options: Options;
  readonly files: readonly string[];
  /** The words after `--`. */
  readonly command: readonly string[];
}

export function parseArguments(argv: readonly string[]): Invocation {
  const values: Record<string, unknown> = {};
  const [files, command] = getopt(argv, {
    flags: FLAGS,
    set: ({ name, takes, repeats }, spelling, text) => {
      // An empty value is usually an unset variable. An empty pattern is grep's way to match all.
      if (takes && (text === undefined || (text === '' && takes !== 'P'))) {
        throw new AllorError('USAGE', spelling, 'it needs a value');
      }
      if (typeof takes === 'object' && !takes.includes(text as string)) {
        throw new AllorError('USAGE', spelling, `'${text}' is not one of ${takes.join(', ')}`);
      }
      if (takes === 'FILE') checkFileName(text as string);
      values[name] = repeats ? [...((values[name] as unknown[] | undefined) ?? []), text] : (text ?? true);
    },
    unknown: (spelling) => {
      const known = FLAGS.map(({ name }) => longOf(name));
      const remedy =
        REMEDIES[spelling] ??
        (spelling.startsWith('--') ? suggest(spelling, known) : 'a command goes after --');
      return new AllorError('USAGE', spelling, `unknown option; ${remedy}`);
    },
  });
  for (const word of [...files, ...command]) checkFileName(word);
  return { options: values, files, command };
}

/**
 * A lone surrogate stands for a byte that is not UTF-8. Node would pass on U+FFFD, which names another file.
 */
function checkFileName(name: string): void {
  if (/\p{Cs}/u.test(name)) throw new AllorError('USAGE', name, 'it is not valid UTF-8');
}
