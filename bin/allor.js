#!/usr/bin/env node
// Starts dist/cli.js from the bytecode that the build saved beside it, which spares a third of a short run.
// Any other version of Node rejects that bytecode and compiles the source as usual.
const { existsSync, readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { Script } = require('node:vm');

const dist = join(__dirname, '../dist');
const [filename, cache] = [join(dist, 'cli.js'), join(dist, 'cli.bytecode')];

function start() {
  const cachedData = existsSync(cache) ? readFileSync(cache) : undefined;
  const script = new Script(readFileSync(filename, 'utf8'), { filename, cachedData });
  script.runInThisContext()(require, dist, (name) => import(name));
  return script;
}

if (!existsSync(filename)) {
  writeFileSync(2, 'allor: dist/cli.js: it has not been built; run npm install in the checkout\n');
  process.exit(2);
}
module.exports = start();
