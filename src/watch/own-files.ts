/** The files that a run writes. If it read one, it would feed on its own output. */
import { fstatSync } from 'node:fs';
import { resolve } from 'node:path';
import { OwnFiles, statOf } from '../follow';
import { isStdin } from '../input/input';
import { unless } from '../system/errno';
import type { Loaded, Path } from './config/origin';
import { listOf } from './config/values';

const [STDIN, STDOUT] = [0, 1];

interface Output {
  /** Where the config names it. */
  readonly key: Path;
  /** Undefined for stdout. */
  readonly path: string | undefined;
}

/** The follower's guard for all the outputs of a config. */
export function ownFilesOf(loaded: Loaded): OwnFiles {
  return guardOf(outputsOf(loaded));
}

/** Throws if a file that the config names as a log is an output, under whatever name. */
export function checkOwnFiles(loaded: Loaded): void {
  const { config, folder, blame } = loaded;
  const outputs = outputsOf(loaded).map((output) => ({ ...output, guard: guardOf([output]) }));
  for (const name of Object.values(config.sources).flatMap(({ files }) => listOf(files))) {
    const path = resolve(folder, name);
    const stats = unless(['EBADF', 'ENAMETOOLONG'], () =>
      isStdin(name) ? fstatSync(STDIN, { bigint: true }) : statOf(path),
    );
    const output = outputs.find(
      (each) => each.path === path || (stats?.isFile() && each.guard.isOutput(stats)),
    );
    if (output)
      throw blame(
        output.key,
        `${name} is watched, so it cannot be written${output.path ? '' : ' as stdout'}`,
      );
  }
}

function outputsOf({ config: { destinations = {}, state }, folder }: Loaded): Output[] {
  const output = (path: string | undefined, ...key: Path): Output => ({
    key,
    path: path && resolve(folder, path),
  });
  const outputs = Object.entries(destinations)
    .filter(([, { kind }]) => kind === 'file' || kind === 'stdout')
    .map(([name, { path }]) => output(path, 'destinations', name, path ? 'path' : 'kind'));
  return state === undefined ? outputs : [...outputs, output(state, 'state')];
}

function guardOf(outputs: readonly Output[]): OwnFiles {
  const paths = outputs.flatMap(({ path }) => path ?? []);
  return new OwnFiles({ paths, descriptors: paths.length < outputs.length ? [STDOUT] : [] });
}
