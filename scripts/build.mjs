// Builds dist/: the SIMD kernel, one bundle for the command, one for the library, and type declarations.
import { rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import asc from 'assemblyscript/asc';
import { build } from 'esbuild';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
rmSync('dist', { recursive: true, force: true });

const kernel = await asc.main(
  'src/scan/kernel/index.ts -o dist/kernel.wasm -O3 --enable simd --runtime stub --noAssert'.split(' '),
  { stderr: process.stderr },
);
if (kernel.error) process.exit(1);

// CommonJS, because an ES module entry starts several milliseconds later.
await build({
  entryPoints: { cli: 'src/cli/main.ts', index: 'src/index.ts' },
  outdir: 'dist',
  bundle: true,
  packages: 'external',
  platform: 'node',
  target: 'node20.17',
  format: 'cjs',
  logLevel: 'warning',
});
