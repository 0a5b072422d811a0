// Fetches the npm packages that are too large for `npm ci`, or are for another platform, into the user's cache.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

export const CACHE = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'allor');

export const LOCKED = JSON.parse(readFileSync(new URL('../../package-lock.json', import.meta.url))).packages;

/** A package at the version, and with the checksum, that package-lock.json has. */
export function lockedPackage(name) {
  return { name, ...LOCKED[`node_modules/${name}`] };
}

/** Returns the folder that holds the package's files. Only a tarball with the right checksum is unpacked. */
export function download({ name, version, integrity }) {
  const folder = join(CACHE, `${name.replace('/', '-')}-${version}`);
  if (existsSync(folder)) return folder;
  mkdirSync(CACHE, { recursive: true });
  const draft = mkdtempSync(join(CACHE, 'download-'));
  try {
    const pack = ['pack', '--json', '--ignore-scripts', `${name}@${version}`];
    const [{ filename }] = JSON.parse(execFileSync('npm', pack, { cwd: draft, maxBuffer: Infinity }));
    const tarball = join(draft, filename);
    const found = `sha512-${createHash('sha512').update(readFileSync(tarball)).digest('base64')}`;
    if (found !== integrity)
      throw new Error(`${name}@${version} has the checksum ${found}, not ${integrity}`);
    execFileSync('tar', ['-xzf', tarball, '--no-same-owner', '-C', draft]);
    renameSync(join(draft, 'package'), folder);
    return folder;
  } finally {
    rmSync(draft, { recursive: true });
  }
}
