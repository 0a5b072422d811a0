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
/** The order inside watch/. A folder counts as one part, and so does each file beside the folders. */
const WATCH_ORDER =
  `types plain waiting environment process-group subprocess record config plugins own-files formats
  destinations rules sources check state-schema state-format checkpoints ticker health unknown-fields watcher page server cli
  index`.split(/\s+/);
const FILES = fs.readdirSync(SOURCE, { recursive: true }).filter((file) => /\.tsx?$/.test(file));

const partOf = (file, depth) => file.split('/')[depth].replace(/\.tsx?$/, '');
const folderOf = (file) => partOf(file, 0);

/** The source files that `file` imports or requires, types included, as paths under src/. */
function importsOf(file) {
  const text = fs.readFileSync(path.join(SOURCE, file), 'utf8');
  return [...text.matchAll(/(?:from |import[ (]|require\()'(\.[^']*)'/g)].flatMap(([, to]) => {
    const stem = path.join(path.dirname(file), to);
    return [`${stem}.ts`, `${stem}.tsx`, `${stem}/index.ts`].find((each) => FILES.includes(each)) ?? [];
  });
}

/** The imports among `files` that go against an order of the parts at some depth of their paths. */
function importsAgainst(order, files, depth) {
  const rank = (file) => order.indexOf(partOf(file, depth));
  assert.deepEqual(
    files.filter((file) => rank(file) < 0),
    [],
    'these files have no place in the order',
  );
  return files.flatMap((file) =>
    importsOf(file)
      .filter((other) => files.includes(other) && rank(other) > rank(file))
      .map((other) => `${file} imports ${other}`),
  );
}

/** One cycle for each import that leads back to a file whose imports are still being followed. */
function cyclesAmong(files, importsOfFile) {
  const cycles = [];
  const seen = new Set();
  const visit = (file, trail) => {
    if (trail.includes(file)) cycles.push([...trail.slice(trail.indexOf(file)), file].join(' → '));
    if (seen.has(file)) return;
    seen.add(file);
    for (const other of new Set(importsOfFile(file))) visit(other, [...trail, file]);
  };
  for (const file of files) visit(file, []);
  return cycles;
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
  assert.deepEqual(importsAgainst(ORDER, FILES, 0), []);
});

test('a part of watch/ imports only from those before it', () => {
  const files = FILES.filter((file) => folderOf(file) === 'watch');
  assert.deepEqual(importsAgainst(WATCH_ORDER, files, 1), []);
});

test('no files import each other in a circle, even for types', () => {
  const example = { a: ['b'], b: ['c', 'd'], c: ['d'], d: ['b'] };
  assert.deepEqual(
    cyclesAmong(['a'], (file) => example[file]),
    ['b → c → d → b'],
  );
  assert.deepEqual(cyclesAmong(FILES, importsOf), []);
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
