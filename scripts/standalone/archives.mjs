// Packs an installation that layout.mjs has laid out.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { NODE_VERSION, TARGETS } from './targets.mjs';

/** The tarball holds one folder, named as `prefix` is. */
export function packTarball(prefix, file, { isQuick }) {
  const settings = ['--sort=name', '--owner=0', '--group=0', '--numeric-owner'];
  const gzip = `--use-compress-program=gzip -n -${isQuick ? 1 : 9}`;
  run('tar', ['-cf', file, gzip, ...settings, '-C', dirname(prefix), basename(prefix)]);
}

/** Moves `prefix` into the package's tree, as its /usr. */
export function packDeb(prefix, file, { arch, manifest, isQuick }) {
  const root = `${prefix}-deb`;
  mkdirSync(join(root, 'DEBIAN'), { recursive: true });
  renameSync(prefix, join(root, 'usr'));
  // Debian's zsh keeps site-functions for /usr/local.
  renameSync(join(root, 'usr/share/zsh/site-functions'), join(root, 'usr/share/zsh/vendor-completions'));
  const files = readdirSync(root, { recursive: true })
    .filter((path) => statSync(join(root, path)).isFile())
    .sort();
  const kibibytes = files.reduce((sum, path) => sum + Math.ceil(statSync(join(root, path)).size / 1024), 0);
  writeFileSync(join(root, 'DEBIAN/md5sums'), checksums('md5', root, files));
  writeFileSync(join(root, 'DEBIAN/control'), controlText(manifest, arch, kibibytes));
  // Ubuntu's dpkg-deb would choose zstd, which Debian 11 cannot install.
  run('dpkg-deb', ['--root-owner-group', ...(isQuick ? ['-Zgzip', '-z1'] : ['-Zxz']), '--build', root, file]);
}

/** In the format of `sha256sum` and `md5sum`. */
export function checksums(algorithm, folder, names) {
  const hashOf = (name) =>
    createHash(algorithm)
      .update(readFileSync(join(folder, name)))
      .digest('hex');
  return names.map((name) => `${hashOf(name)}  ${name}\n`).join('');
}

/** The dependencies are those of Node's own builds. */
function controlText({ name, version, description }, arch, kibibytes) {
  return `Package: ${name}
Version: ${version}
Architecture: ${TARGETS[arch].debian}
Maintainer: The allor maintainers
Installed-Size: ${kibibytes}
Depends: libc6 (>= 2.28), libstdc++6 (>= 8), libgcc-s1 | libgcc1
Suggests: bzip2, xz-utils, zstd
Section: text
Priority: optional
Description: ${description}
 allor keeps a file from the line that matches a pattern, to stdout or in
 place. It also edits blocks, trims logs in use, cuts logs by time and field,
 and follows files. allor-watch raises alerts from logs and serves a live page.
 .
 The package has its own copy of Node.js ${NODE_VERSION}, which is not on the PATH.
`;
}

function run(program, args) {
  execFileSync(program, args, { stdio: ['ignore', 'ignore', 'inherit'] });
}
