import { existsSync } from 'node:fs';
import { AllorError } from '../errors';
import type { CutResult, Options } from '../options/types';
import type { SeparateValue } from '../run/context';

/** With an unset variable, `allor -o+ --since $UNSET app.log` takes the file for the time, and has no file. */
export function requireFileInPlace(
  { input, output, inPlace }: Options,
  values: readonly SeparateValue[],
): void {
  const takesFile = ({ name }: SeparateValue): boolean => ['replaceWith', 'insert', 'file'].includes(name);
  const last = values.at(-1);
  if (
    input !== undefined ||
    !(inPlace || output === '+') ||
    !last ||
    takesFile(last) ||
    !existsSync(last.word)
  )
    return;
  const problem = `it took ${last.word} for its value, which leaves no file to change`;
  throw new AllorError(
    'USAGE',
    last.spelling,
    `${problem}; name a file, or look for a variable that is unset`,
  );
}

/**
 * `allor --follow app.log` seeks the pattern `app.log` in stdin. Where stdin turns out to hold nothing, as
 * under cron or systemd, the file was probably meant. Scripts may rely on the status, so this is only a hint.
 */
export function hintForEmptyStdin(operand: string, { bytesIn }: CutResult): string | undefined {
  if (bytesIn > 0 || !(operand.endsWith('.log') || existsSync(operand))) return undefined;
  return `${operand}: it was taken for the PATTERN, and stdin is empty; to follow the file, put -i before it`;
}

/** `allor --follow *.log` seeks the name of the first log in the others, and would wait for it in silence. */
export function hintForSeveralFiles(operand: string): string | undefined {
  if (!existsSync(operand)) return undefined;
  return `${operand}: it was taken for the PATTERN; to follow every file from its top, add --all`;
}
