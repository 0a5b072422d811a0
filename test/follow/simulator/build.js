// Loads the follower from its source, so that a fault can be put into it on purpose.
const fs = require('node:fs');
const Module = require('node:module');
const path = require('node:path');
const { build } = require('esbuild');

const SOURCE = path.join(__dirname, '../../../src');

/** @param fault `file` under src/follow/, in which the text `from` becomes `to`. */
async function loadFollower(fault) {
  const inject = ({ onLoad }) =>
    onLoad({ filter: /follow/ }, ({ path: file }) => {
      if (file !== path.join(SOURCE, 'follow', fault.file)) return undefined;
      const text = fs.readFileSync(file, 'utf8');
      if (!text.includes(fault.from)) throw new Error(`${fault.file} no longer has: ${fault.from}`);
      return { contents: text.replace(fault.from, fault.to), loader: 'ts' };
    });
  const { outputFiles } = await build({
    stdin: { contents: "export * from './follow'; export * from './system/task';", resolveDir: SOURCE },
    bundle: true,
    packages: 'external',
    platform: 'node',
    write: false,
    logLevel: 'error',
    plugins: fault ? [{ name: 'fault', setup: inject }] : [],
  });
  const filename = path.join(SOURCE, '../dist/follow.js');
  const bundle = Object.assign(new Module(filename), { filename, paths: module.paths });
  bundle._compile(outputFiles[0].text, filename);
  return bundle.exports;
}

module.exports = { loadFollower };
