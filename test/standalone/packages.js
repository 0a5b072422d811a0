// Tests what `npm run standalone` has built into release/. That is too large for `npm test`, so run this file.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { ROOT } = require('../support/shell');
const { suite } = require('../support/suite');

const test = suite('standalone packages');

const { version } = require(`${ROOT}/package.json`);
const RELEASE = path.join(ROOT, 'release');
const [HOME, FOREIGN] = process.arch === 'x64' ? ['amd64', 'arm64'] : ['arm64', 'amd64'];
const GNU = FOREIGN === 'arm64' ? 'aarch64' : 'x86_64';
const debOf = (arch) => `${RELEASE}/allor_${version}_${arch}.deb`;

const unpacked = fs.mkdtempSync(path.join(os.tmpdir(), 'allor-test-'));
process.on('exit', () => fs.rmSync(unpacked, { recursive: true }));
execFileSync('dpkg-deb', ['--raw-extract', debOf(HOME), unpacked]);

/** Goes in front of a command of the unpacked .deb. Nothing is on its PATH, and so no other Node. */
const ALONE = `PATH=/none ${unpacked}/usr/bin/`;

test.example('every file has its checksum', {
  run: `(cd ${RELEASE} && sha256sum --quiet -c SHA256SUMS) && cd ${unpacked} && md5sum --quiet -c DEBIAN/md5sums`,
});

test.example('both commands run with nothing on the PATH', {
  run: `${ALONE}allor -i nums -m2 5; ${ALONE}allor --version; ${ALONE}allor-watch --once --only ^7 nums`,
  prints: `seq 15 20; echo ${version}; echo 7`,
});

test.example('the bytecode is for the Node in the package', {
  run: `cd ${unpacked}/usr/lib/allor; ls dist/allor/main.js.*.bytecode`,
  prints: `echo dist/allor/main.js.$(${unpacked}/usr/lib/allor/node --version)-linux-${process.arch}.bytecode`,
});

test.example('koffi loads where TMPDIR is noexec', {
  needs: ['mounts', 'setfattr'],
  run: `setfattr -n user.kept -v yes nums; mkdir m
    unshare -m sh -c 'mount -t tmpfs -o noexec none m && TMPDIR=$PWD/m ${ALONE}allor -o+ 19 nums'
    getfattr --only-values -n user.kept nums`,
  prints: 'printf yes',
});

test.example('the manuals, the completions and the licences are in their places', {
  run: `cd ${unpacked}/usr/share
    for c in allor allor-watch; do
      zcmp man/man1/$c.1.gz $ROOT/man/$c.1
      $c --completions bash | cmp - bash-completion/completions/$c
      $c --completions zsh | cmp - zsh/vendor-completions/_$c
      $c --completions fish | cmp - fish/vendor_completions.d/$c.fish
    done
    grep -c -e '^Copyright .* The allor maintainers' -e '^Node.js is licensed' doc/allor/copyright`,
  prints: 'echo 2',
});

test.example('the tarball works from any folder, and through a link', {
  run: `mkdir 'my tools' links
    tar -xzf ${RELEASE}/allor-${version}-linux-${process.arch}.tar.gz --strip-components=1 -C 'my tools'
    ln -s '../my tools/bin/allor' links/cut; seq 3 | links/cut 2`,
  prints: 'seq 2 3',
});

test.example("the other processor's build runs under qemu-user, koffi included", {
  needs: [`qemu-${GNU}`],
  run: `dpkg-deb --extract ${debOf(FOREIGN)} deb
    emulated() { qemu-${GNU} -L /usr/${GNU}-linux-gnu deb/usr/lib/allor/{node,bin/allor.js} "$@"; }
    emulated -i nums -m2 5; emulated -o+ 19 nums; cat nums`,
  prints: 'seq 15 20; seq 19 20',
});

test.run();
