#!/usr/bin/env node
// Starts dist/cli.js from the bytecode that the build saved beside it, which spares a third of a short run.
const { existsSync, readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { Script } = require('node:vm');

const dist = join(__dirname, '../dist');
const filename = join(dist, 'cli.js');
// V8's own check lets through bytecode from other builds of the same V8, so the name says whose it is.
const bytecode = join(dist, `cli.${process.version}-${process.platform}-${process.arch}.bytecode`);

if (!existsSync(filename)) {
  writeFileSync(2, 'allor: dist/cli.js: it has not been built; run npm ci in the checkout\n');
  process.exit(2);
}
const cachedData = existsSync(bytecode) ? readFileSync(bytecode) : undefined;
const script = new Script(readFileSync(filename, 'utf8'), { filename, cachedData });
script.runInThisContext()(require, dist, (name) => import(name));

/** For the build. */
exports.saveBytecode = () => writeFileSync(bytecode, script.createCachedData());
