// The run itself, with the tuning that the library does not export: block size, filter and cache size.
const Module = require('node:module');
const path = require('node:path');
const { Writable } = require('node:stream');
const { buildSync } = require('esbuild');
const { ROOT } = require('./shell');

const [{ text }] = buildSync({
  stdin: {
    contents: ['run/run', 'system/task', 'options/flags', 'cli/help']
      .map((file) => `export * from './${file}';`)
      .join(''),
    resolveDir: path.join(ROOT, 'src'),
  },
  bundle: true,
  packages: 'external',
  platform: 'node',
  write: false,
}).outputFiles;

const filename = path.join(ROOT, 'dist/internals.js');
const bundle = Object.assign(new Module(filename), { filename, paths: module.paths });
bundle._compile(text, filename);
const { run, Task } = bundle.exports;

/** Resolves to the report and, unless the options name a destination, the bytes of the result. */
async function runTuned(options, tuning) {
  const chunks = [];
  const output = new Writable({ write: (chunk, _encoding, done) => done(null, chunks.push(chunk)) });
  const diff = [];
  let result;
  const caller = {
    printDiff: options.diff && ((bytes) => diff.push(Buffer.from(bytes))),
    report: (report) => {
      result = report;
    },
    fail: (error) => {
      throw error;
    },
  };
  await run({ output, ...options }, new Task(undefined), caller, tuning);
  return { ...result, bytes: Buffer.concat(chunks), diff: Buffer.concat(diff) };
}

/** A pipe that delivers `size` bytes at a time. */
async function* inChunks(bytes, size) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

module.exports = { ...bundle.exports, runTuned, inChunks };
