// Builds the installations that need no Node into release/, from the last build: for each processor a tarball
// and a .deb, with Node beside dist/.
// Usage: standalone.mjs [--quick] [x64] [arm64]     --quick compresses less, for a trial
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { fail, scratchFolder } from './lib/common.mjs';
import { checksums, packDeb, packTarball } from './standalone/archives.mjs';
import { layOut } from './standalone/layout.mjs';
import { TARGETS } from './standalone/targets.mjs';

const RELEASE = 'release';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
// dpkg-deb refuses a control folder that others cannot read.
process.umask(0o022);
const { values, positionals } = parseArgs({
  options: { quick: { type: 'boolean' } },
  allowPositionals: true,
});
const unknown = positionals.find((arch) => !Object.hasOwn(TARGETS, arch));
if (unknown) fail(`${unknown}: there is no such target; use ${Object.keys(TARGETS).join(' or ')}`);

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const scratch = scratchFolder();
const built = [];
rmSync(RELEASE, { recursive: true, force: true });
mkdirSync(RELEASE);
for (const arch of positionals.length > 0 ? new Set(positionals) : Object.keys(TARGETS)) {
  const name = `allor-${manifest.version}-linux-${arch}`;
  const [tarball, deb] = [`${name}.tar.gz`, `allor_${manifest.version}_${TARGETS[arch].debian}.deb`];
  const prefix = join(scratch, name);
  const settings = { arch, manifest, isQuick: values.quick };
  layOut(prefix, arch);
  packTarball(prefix, join(RELEASE, tarball), settings);
  packDeb(prefix, join(RELEASE, deb), settings);
  built.push(tarball, deb);
}
writeFileSync(join(RELEASE, 'SHA256SUMS'), checksums('sha256', RELEASE, built));
for (const file of built) console.log(join(RELEASE, file));
