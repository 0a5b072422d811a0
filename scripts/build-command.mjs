// Builds dist/allor/: the command in parts that bin/allor.js loads as they are needed, each with its bytecode.
// Node can start a script from saved bytecode, but not a module, so each of esbuild's chunks becomes a function.
import { isAscii } from 'node:buffer';
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { build } from 'esbuild';

const FOLDER = 'dist/allor';

/** V8 compiles a function when it is first called. A part's bytecode is saved after the first of these that loads it. */
const TYPICAL_RUNS = [
  '--from INFO --only INFO --exclude target --color=always -n',
  '--sorted --since 2026-03-02T08:16Z --records --where level=error',
  '--follow --through target',
  '-o+ target',
];

export async function buildCommand(common) {
  const options = { splitting: true, format: 'esm', minify: true, write: false, metafile: true };
  const { outputFiles, metafile } = await build({
    ...common,
    ...options,
    entryPoints: ['src/cli/main.ts'],
    outdir: FOLDER,
  });
  // Reading a file takes time too, so all that every run needs is in one.
  const inMain = new Set([`${FOLDER}/main.js`]);
  for (const chunk of inMain) {
    for (const { path, kind, external } of metafile.outputs[chunk].imports)
      if (kind === 'import-statement' && !external) inMain.add(path);
  }
  const parts = new Map();
  for (const { path, text } of outputFiles) {
    const part = inMain.has(`${FOLDER}/${basename(path)}`) ? 'main.js' : basename(path);
    const chunk = `'./${basename(path)}'(load, require, __dirname, importModule) {'use strict';${asFunctionBody(text)}}`;
    parts.set(part, [...(parts.get(part) ?? []), chunk]);
  }
  mkdirSync(FOLDER, { recursive: true });
  for (const [name, chunks] of parts) {
    const script = Buffer.from(`({${chunks.join(',')}})`);
    if (!isAscii(script))
      throw new Error(`${name} has to be ASCII, which is quicker to read; escape the character`);
    writeFileSync(join(FOLDER, name), script);
  }
  saveBytecode();
}

/** The source exports no variable that changes, so a copy of each export will do. */
function asFunctionBody(module) {
  return module
    .replace(
      /\bimport\{([^}]*)\}from("[^"]+")/g,
      (_, names, from) => `var{${names.replaceAll(' as ', ':')}}=load(${from})`,
    )
    .replace(/\bimport\*as (\S+) from("[^"]+")/g, 'var $1=load($2)')
    .replace(/\bimport("[^"]+");/g, 'load($1);')
    .replace(/\bimport\(("[^"]+")\)/g, 'Promise.resolve(load($1))')
    .replace(
      /\bexport\{([^}]*)\};\s*$/,
      (_, names) => `return{${names.replace(/([\w$]+) as ([\w$]+)/g, '$2:$1')}}`,
    );
}

/**
 * @param node The command that runs the Node whose bytecode is wanted.
 * @param bin The command's script. The bytecode is saved in the dist/ that belongs to it.
 */
export function saveBytecode([node, ...nodeArgs] = [process.execPath], bin = resolve('bin/allor.js')) {
  const folder = mkdtempSync(join(tmpdir(), 'allor-build-'));
  // Long enough for the search to choose its needles, and for a result to be written behind.
  const lines = '2026-03-02T08:15:03.120Z INFO an ordinary line\n'.repeat(60_000);
  writeFileSync(join(folder, 'log'), `${lines}2026-03-03T08:15:03.120Z ERROR the target\n`);
  for (const args of TYPICAL_RUNS) {
    const script = `
      process.argv.splice(1, 0, 'allor', '-ilog', ...'${args}'.split(' '));
      process.on('exit', require(${JSON.stringify(bin)}).saveBytecode);`;
    const env = { ...process.env, NODE_OPTIONS: undefined };
    execFileSync(node, [...nodeArgs, '-e', script], {
      cwd: folder,
      env,
      maxBuffer: Infinity,
      encoding: 'utf8',
    });
  }
  rmSync(folder, { recursive: true });
}
