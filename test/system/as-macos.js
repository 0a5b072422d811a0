// Preloaded into the command, so that it takes Linux for macOS: by its name, and by the lack of /proc.
// That runs allor's code for macOS, but proves nothing about macOS itself.
const fs = require('node:fs');

Object.defineProperty(process, 'platform', { value: 'darwin' });

for (const name of ['openSync', 'readFileSync', 'readdirSync', 'readlinkSync', 'statSync', 'statfsSync']) {
  const real = fs[name];
  fs[name] = (path, ...rest) => real(String(path).startsWith('/proc') ? `/no${path}` : path, ...rest);
}
