// Appends numbered lines to a log, one write each, as a service would. It reopens the log on SIGHUP, tries
// again when the disk is full, and on SIGTERM prints the last number and exits.
// Usage: writer.mjs LOG LINES_PER_MILLISECOND
import { closeSync, openSync, writeSync } from 'node:fs';

const [path, rate] = process.argv.slice(2);
let fd = openSync(path, 'a');
let last = 0;
let unwritten = '';

function writeLine() {
  unwritten ||= `${++last}\n`;
  try {
    unwritten = unwritten.slice(writeSync(fd, unwritten));
  } catch (error) {
    if (error.code !== 'ENOSPC') throw error;
  }
}

process.on('SIGHUP', () => {
  closeSync(fd);
  fd = openSync(path, 'a');
});
process.on('SIGTERM', () => {
  if (unwritten) writeLine();
  writeSync(1, `${last}\n`);
  process.exit(0);
});
setInterval(() => {
  for (let count = 0; count < Number(rate); count++) writeLine();
}, 1);
writeSync(2, 'ready\n');
