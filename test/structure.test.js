// The layout that docs/architecture.md describes.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { buildSync } = require('esbuild');
const { ROOT } = require('./support/shell');
const { suite } = require('./support/suite');

const test = suite('structure');

const SOURCE = path.join(ROOT, 'src');
const ORDER =
  'errors system pattern input log scan cut output follow options run library cli watch index'.split(' ');
const FILES = fs.readdirSync(SOURCE, { recursive: true }).filter((file) => file.endsWith('.ts'));

const folderOf = (file) => file.split('/')[0].replace('.ts', '');

/** The files that `file` names, types included, as paths under src/. */
function importsOf(file) {
  const text = fs.readFileSync(path.join(SOURCE, file), 'utf8');
  return [...text.matchAll(/(?:from |import\()'(\.[^']*)'/g)].map(([, to]) =>
    path.join(path.dirname(file), to),
  );
}

/** The files of the project, and the modules from outside it, that the code of `files` can load. */
function behind(files) {
  const { metafile } = buildSync({
    entryPoints: files.map((file) => path.join(SOURCE, file)),
    absWorkingDir: SOURCE,
    bundle: true,
    packages: 'external',
    platform: 'node',
    outdir: 'unused',
    write: false,
    metafile: true,
  });
  const imports = Object.values(metafile.inputs).flatMap((input) => input.imports);
  const names = imports.filter(({ external }) => external).map(({ path: name }) => name);
  const modules = [...new Set(names.filter((name) => /^[\w@]/.test(name)))].sort();
  return { files: Object.keys(metafile.inputs), modules };
}

test('a folder imports only from those before it', () => {
  assert.deepEqual([...new Set(FILES.map(folderOf))].sort(), ORDER.toSorted());
  const rank = (file) => ORDER.indexOf(folderOf(file));
  const wrong = FILES.flatMap((file) =>
    importsOf(file).flatMap((other) => (rank(other) > rank(file) ? `${file} imports ${other}` : [])),
  );
  assert.deepEqual(wrong, []);
});

test('options/ reaches no module that does input or output', () => {
  const { modules } = behind(FILES.filter((file) => folderOf(file) === 'options'));
  assert.deepEqual(modules, ['iconv-lite']);
});

test("allor and its library can load none of the watcher's code or packages", () => {
  const { files, modules } = behind(['cli/main.ts', 'index.ts']);
  assert.deepEqual(
    files.filter((file) => folderOf(file) === 'watch'),
    [],
  );
  const own = /^(yaml|zod|undici|csv-stringify|ws|hono|@hono|prom-client|preact|node:https?)(\/|$)/;
  assert.deepEqual(
    modules.filter((name) => own.test(name)),
    [],
  );
  const built = fs.readdirSync(`${ROOT}/dist/allor`).filter((file) => file.endsWith('.js'));
  for (const file of ['index.js', ...built.map((name) => `allor/${name}`)])
    assert.doesNotMatch(fs.readFileSync(`${ROOT}/dist/${file}`, 'utf8'), /allor-watch/, file);
});

test('the watcher cannot reach the code that replaces a file', () => {
  const { files } = behind(['watch/cli/main.ts', 'watch/index.ts']);
  assert.ok(files.some((file) => folderOf(file) === 'follow'));
  const named = FILES.filter((file) => folderOf(file) === 'watch').flatMap(importsOf);
  assert.deepEqual(
    [...files, ...named].filter((file) => file.startsWith('output/replace/')),
    [],
  );
});

test.run();
