import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const BIN = fileURLToPath(new URL('../../bin/allor.js', import.meta.url));

/** Extra certificates add tens of milliseconds to every start of Node. */
export const ENV = { ...process.env, LC_ALL: 'C', NODE_EXTRA_CA_CERTS: undefined };

/** Starts a program. `child.done` resolves to its status, its signal and what it printed. */
export function start(program, args, cwd) {
  const child = spawn(program, args, { cwd, env: ENV, stdio: ['ignore', 'pipe', 'pipe'] });
  child.printed = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('latin1').on('data', (text) => {
      child.printed[name] += text;
    });
  }
  child.done = new Promise((resolve) =>
    child.on('close', (status, signal) => resolve({ status, signal, ...child.printed })),
  );
  return child;
}

export const allor = (args, cwd) => start(process.execPath, [BIN, ...args], cwd);

/** A folder that is removed when the script ends. */
export function scratchFolder(parent = tmpdir()) {
  const folder = mkdtempSync(join(parent, 'allor-scratch-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  process.on('SIGINT', () => process.exit(130));
  return folder;
}

export function numbers(first, last) {
  return Array.from({ length: last - first + 1 }, (_, index) => `${first + index}\n`).join('');
}

export function fail(message) {
  console.error(message);
  process.exit(1);
}

export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** Starts the numbered writer. `stop` resolves to the last number that it wrote. */
export async function startWriter(log, linesPerMs) {
  const child = start(process.execPath, [
    fileURLToPath(new URL('writer.mjs', import.meta.url)),
    log,
    linesPerMs,
  ]);
  process.on('exit', () => child.kill('SIGKILL'));
  await once(child.stderr, 'data');
  const stop = async () => {
    child.kill();
    return Number((await child.done).stdout);
  };
  return { pid: child.pid, stop };
}
