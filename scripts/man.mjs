// Rewrites the generated parts of man/allor.1 from the flag table and the help. With --check it only compares.
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const PAGE = new URL('../man/allor.1', import.meta.url);
const { outputFiles } = await build({
  stdin: {
    contents: "export * from './options/flags'; export * from './cli/help';",
    resolveDir: fileURLToPath(new URL('../src', import.meta.url)),
  },
  bundle: true,
  format: 'esm',
  write: false,
});
const { EXAMPLES, GROUPS, STATUSES, SYNOPSIS, usageOf } = await import(
  `data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`
);

const roff = (text) =>
  String(text)
    .replaceAll('\\', '\\e')
    .replaceAll('-', '\\-')
    .replaceAll("'", '\\(aq')
    .replaceAll('^', '\\(ha');
const entry = (term, text) => ['.TP', `\\fB${roff(term)}\\fR`, `${roff(text)}.`];
const PARTS = {
  synopsis: ['.nf', ...SYNOPSIS.map(roff), '.fi'],
  options: Object.entries(GROUPS).flatMap(([title, flags]) => [
    `.SS ${title}`,
    ...flags.flatMap((flag) => entry([usageOf(flag), ...(flag.aliases ?? [])].join(', '), flag.help)),
  ]),
  statuses: STATUSES.flatMap(([status, meaning]) => entry(status, meaning)),
  examples: EXAMPLES.flatMap(([command, purpose]) => entry(command, purpose)),
};

const page = readFileSync(PAGE, 'utf8');
const fresh = page.replace(
  /^(\.\\" BEGIN (\w+).*\n)[\s\S]*?^(?=\.\\" END)/gm,
  (_, marker, part) => `${marker}${PARTS[part].join('\n')}\n`,
);
if (!process.argv.includes('--check')) writeFileSync(PAGE, fresh);
else if (fresh !== page) throw new Error('man/allor.1 is behind the flag table; run npm run man');
