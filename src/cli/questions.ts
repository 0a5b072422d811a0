import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Options } from '../options/types';
import { checkValues } from '../options/values';
import { completionsFor, type Shell } from './completions';
import { helpText, shortHelpText } from './help';
import { loadSpinners } from './spinners';

/** `import()`, handed in by bin/allor.js: code that starts from saved bytecode has none of its own. */
declare function importModule(name: 'meow'): Promise<typeof import('meow')>;

/** The text for `-h`, `--help`, `--version`, `--list-spinners` or `--completions`. */
export async function answer(
  { help, version, completions }: Options,
  wantsShortHelp: boolean,
): Promise<string> {
  if (wantsShortHelp) return `${shortHelpText()}\n`;
  if (help || version) {
    // meow only lays out the screen and finds package.json. It is not getopt, so it gets no arguments.
    const { default: meow } = await importModule('meow');
    const importMeta = { url: pathToFileURL(join(__dirname, 'index.js')).href } as ImportMeta;
    const screen = meow(helpText(), {
      importMeta,
      argv: [],
      autoHelp: false,
      autoVersion: false,
      helpIndent: 0,
    });
    return help ? `${screen.help.trim()}\n` : `${screen.pkg.version}\n`;
  }
  if (completions !== undefined) return completionsFor(checkValues({ completions }).completions as Shell);
  return `${Object.keys(loadSpinners()).join('\n')}\n`;
}
