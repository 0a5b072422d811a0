// Lays out an installation below a prefix, such as /usr or /usr/local:
//   bin/         a launcher for each command
//   lib/allor/   Node, the npm package's bin/ and dist/, and its dependencies
//   share/       the manuals, the completions, the docs and the licences
import { execFileSync, spawnSync } from 'node:child_process';
import { chmodSync, cpSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { saveBytecode } from '../build-command.mjs';
import { download, LOCKED, lockedPackage } from './download.mjs';
import { NODE_VERSION, TARGETS } from './targets.mjs';

const COMMANDS = ['allor', 'allor-watch'];

/** Where each shell looks for a command's completions, below share/. */
const COMPLETIONS = {
  bash: (command) => `bash-completion/completions/${command}`,
  zsh: (command) => `zsh/site-functions/_${command}`,
  fish: (command) => `fish/vendor_completions.d/${command}.fish`,
};

export function layOut(prefix, arch) {
  const home = join(prefix, 'lib/allor');
  const node = download({ name: `node-linux-${arch}`, version: NODE_VERSION, ...TARGETS[arch] });
  copyProgram(home, `linux-${arch}`);
  cpSync(join(node, 'bin/node'), join(home, 'node'));
  addBytecode(home, arch);
  for (const command of COMMANDS) addCommand(prefix, command);
  const doc = join(prefix, 'share/doc/allor');
  for (const path of ['README.md', 'docs']) cpSync(path, join(doc, path), { recursive: true });
  write(join(doc, 'copyright'), copyrightText(node));
  setModes(prefix, [join(home, 'node'), ...COMMANDS.map((command) => join(prefix, 'bin', command))]);
}

/**
 * Copies what an npm installation would have on another platform.
 * @param platform As koffi names it, such as `linux-arm64`.
 */
export function copyProgram(home, platform) {
  const filter = (path) => !path.endsWith('.bytecode') && !path.endsWith('/node_modules/.bin');
  const dependencies = Object.keys(LOCKED).filter((path) => {
    const { dev, devOptional, os } = LOCKED[path];
    return path !== '' && !dev && !devOptional && !os;
  });
  for (const path of ['package.json', 'bin', 'dist', ...dependencies])
    cpSync(path, join(home, path), { recursive: true, dereference: true, filter });
  const koffi = lockedPackage(`@koromix/koffi-${platform}`);
  cpSync(download(koffi), join(home, 'node_modules', koffi.name), { recursive: true });
}

/** The command that runs a program built for `arch` on this machine, or undefined if there is none. */
function commandFor(program, arch) {
  const { gnu } = TARGETS[arch];
  const emulator = arch === process.arch ? [] : [`qemu-${gnu}`, '-L', `/usr/${gnu}-linux-gnu`];
  const command = [...emulator, program];
  return spawnSync(command[0], [...command.slice(1), '--version']).status === 0 ? command : undefined;
}

/** Only the Node that will load the bytecode can make it. */
function addBytecode(home, arch) {
  const node = commandFor(join(home, 'node'), arch);
  if (node) saveBytecode(node, join(home, 'bin/allor.js'));
  else
    console.error(`${arch}: its Node cannot run here, so allor will start more slowly; see docs/install.md`);
}

function addCommand(prefix, command) {
  const launcher = readFileSync(new URL('launcher.sh', import.meta.url), 'utf8');
  write(join(prefix, 'bin', command), launcher.replaceAll('@COMMAND@', command));
  write(
    join(prefix, `share/man/man1/${command}.1.gz`),
    gzipSync(readFileSync(`man/${command}.1`), { level: 9 }),
  );
  for (const [shell, pathOf] of Object.entries(COMPLETIONS)) {
    const script = execFileSync(process.execPath, [`bin/${command}.js`, '--completions', shell]);
    write(join(prefix, 'share', pathOf(command)), script);
  }
}

function copyrightText(node) {
  return [
    readFileSync('LICENSE', 'utf8'),
    'Each package in lib/allor/node_modules has its licence in its own folder.\n',
    `lib/allor/node is Node.js ${NODE_VERSION}, unchanged. Its licence follows.\n`,
    readFileSync(join(node, 'LICENSE'), 'utf8'),
  ].join('\n');
}

/** The modes must not depend on the umask of whoever builds. */
function setModes(prefix, programs) {
  for (const name of ['.', ...readdirSync(prefix, { recursive: true })]) {
    const path = join(prefix, name);
    chmodSync(path, programs.includes(path) || statSync(path).isDirectory() ? 0o755 : 0o644);
  }
}

function write(path, content) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
}
