// Builds allor-watch into dist/: the command, the library, the server with its page, and the config's
// checker with its JSON Schema.
// They lie beside allor's own bundles, where the scanner looks for its kernel.
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'esbuild';

/** A run loads the config's schema only if it has a config to check, and the state's only if it finds a state. */
const apart = {
  name: 'apart',
  setup: ({ onResolve }) => {
    onResolve({ filter: /^\.\/(state-)?schema$/ }, ({ path }) => ({
      path: `./watch-${path.slice(2)}.js`,
      external: true,
    }));
  },
};

export async function buildWatch(common) {
  await build({
    ...common,
    entryPoints: {
      'watch-cli': 'src/watch/cli/main.ts',
      watch: 'src/watch/index.ts',
    },
    outdir: 'dist',
    plugins: [apart],
  });
  await buildPage();
  // zod is 8 MB installed, so the part that is used is bundled, under its licence.
  await build({
    ...common,
    packages: 'bundle',
    entryPoints: {
      'watch-schema': 'src/watch/config/schema.ts',
      'watch-state-schema': 'src/watch/state-schema.ts',
    },
    outdir: 'dist',
    minify: true,
    banner: {
      js: `/*! This file holds parts of zod.\n\n${readFileSync('node_modules/zod/LICENSE', 'utf8')}*/`,
    },
  });
  const { jsonSchema } = createRequire(import.meta.url)('../dist/watch-schema.js');
  writeFileSync('dist/watch.schema.json', `${JSON.stringify(jsonSchema(), null, 2)}\n`);
}

/** The page's packages are bundled, so their licences are served beside it. */
async function buildPage() {
  const { metafile } = await build({
    entryPoints: { page: 'src/watch/page/main.tsx' },
    outdir: 'dist/page',
    bundle: true,
    minify: true,
    target: 'es2022',
    metafile: true,
    logLevel: 'warning',
    banner: { js: '/*! See licences.txt. */', css: '/*! See licences.txt. */' },
  });
  for (const name of ['index.html', 'icon.svg']) copyFileSync(`src/watch/page/${name}`, `dist/page/${name}`);
  const paths = Object.keys(metafile.inputs);
  const packages = new Set(
    paths.flatMap((path) => /node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path)?.[1] ?? []),
  );
  const licences = [...packages]
    .sort()
    .map((name) => `The page holds ${name}.\n\n${readFileSync(`node_modules/${name}/LICENSE`, 'utf8')}`);
  writeFileSync('dist/page/licences.txt', licences.join('\n\n'));
}
