// The parts of allor-watch that the library does not export, for tests that need their own clock or a tap.
const Module = require('node:module');
const path = require('node:path');
const { buildSync } = require('esbuild');
const { ROOT } = require('./shell');

const FILES = [
  'watcher',
  'rules/alert',
  'config/origin',
  'config/file',
  'cli/flags',
  'rules/source-alert',
  'rules/own-notices',
  'rules/wording',
  ...['first-deliveries', 'http', 'limiter', 'mail/smtp', 'proxies', 'retries', 'run-program'].map(
    (file) => `destinations/${file}`,
  ),
];
const [{ text }] = buildSync({
  stdin: {
    contents: FILES.map((file) => `export * from './${file}';`).join(''),
    resolveDir: path.join(ROOT, 'src/watch'),
  },
  bundle: true,
  packages: 'external',
  platform: 'node',
  write: false,
}).outputFiles;

const filename = path.join(ROOT, 'dist/watch-internals.js');
const bundle = Object.assign(new Module(filename), { filename, paths: module.paths });
bundle._compile(text, filename);

module.exports = bundle.exports;
