/**
 * Takes the snapshots that the planner works on, and checks afterwards that they still hold.
 *
 * The order matters. A log's own file is sampled first, and the files beside it are looked at after that. So if
 * the sample shows a truncation, the copy that came before it is whole in the snapshot. And if the truncation
 * comes later, the sample no longer fits at the check.
 */
import { basename } from 'node:path';
import { AllorError } from '../../errors';
import { type Fingerprint, SAMPLE_BYTES } from '../../input/fingerprint';
import { explain, unless } from '../../system/errno';
import { type Host, idOf, type Stats, settledStampOf } from '../disk/host';
import { type Listings, realPathOf } from '../disk/listings';
import type { OpenFile } from '../disk/open-file';
import type { OwnFiles } from '../own-files';
import { isCompressed, isNumbered, namedLike } from '../plan/names';
import { isFileOf, positionsIn, type ReadPosition } from '../plan/position';
import type { LogSnapshot, SeenFile } from '../plan/types';
import type { OpenPositions } from '../read/file-queue';
import type { Entry, Registry } from '../set/registry';
import { openOrPostpone, Postponed } from './evidence';

/** Among how many new files elsewhere one log may seek its copy. */
const MOST_STRANGERS = 16;
const NONE_OPEN: OpenPositions = new Map();

export interface Scene {
  readonly host: Host;
  readonly listings: Listings;
  readonly follows: boolean;
  readonly registry: Registry;
  /** Globs find logs. Only then can one log's file turn up as another's. */
  readonly isShared: boolean;
  /** The new names that have not been planned yet. */
  readonly newcomers: Iterable<Entry>;
  ownFiles?(): OwnFiles;
}

/** What a log's name leads to. */
export interface NameSighting {
  readonly entry: Entry;
  readonly realPath: string;
  readonly file?: SeenFile;
  readonly sample?: Fingerprint;
  /** The file's stamp, if its next change is sure to show in that. */
  readonly stamp?: string;
  /** Why it cannot be read, now or at all. */
  readonly trouble?: AllorError | Postponed;
}

export interface Sighting extends NameSighting {
  readonly snapshot: LogSnapshot;
  readonly open: OpenPositions;
  /** The numbered names beside it, and their files. */
  readonly rotations: string;
}

export function observeName(entry: Entry, { host, registry, ownFiles }: Scene): NameSighting {
  const { name, isNamed } = entry;
  let handle: OpenFile | undefined;
  let realPath = entry.path;
  try {
    realPath = realPathOf(host, name);
    const stats = unless(['ENOTDIR'], () => host.stat(name));
    if (!stats || (!stats.isFile() && !isNamed)) return { entry, realPath };
    if (!stats.isFile()) throw new AllorError('READ', name, 'what has appeared there is not a regular file');
    const held = registry.handlesOf(entry.path, entry.log).find(({ id }) => id === idOf(stats));
    if (!held && ownFiles?.().isOutput(stats))
      throw new AllorError('USAGE', name, 'this run writes that file, so it is not read');
    handle = held?.share() ?? openOrPostpone(host, name, realPath);
    const sample = handle.sampleAt(held ? held.size() : handle.knownSize);
    if (handle.id !== idOf(stats) || sample.tail.length < Math.min(sample.end, SAMPLE_BYTES))
      throw new Postponed();
    if (!held && sample.end === 0) refuseMadeUp(handle);
    return { entry, realPath, sample, stamp: settledStampOf(host, stats), file: seenOpen(handle, name) };
  } catch (error) {
    return { entry, realPath, trouble: error instanceof Postponed ? error : explain(error, 'READ', name) };
  } finally {
    handle?.close();
  }
}

/** Call it once the names of all the logs have been observed, and the listings refreshed. */
export function observeOthers(sighting: NameSighting, scene: Scene): Sighting {
  const { entry, realPath, file: atName } = sighting;
  const { listings, registry, host, isShared } = scene;
  const { known, open } = entry.log?.queue.known() ?? { known: entry.known, open: NONE_OPEN };
  const handles = new Map(registry.handlesOf(entry.path, entry.log).map((handle) => [handle.id, handle]));
  const others = new Map<string, SeenFile>();
  /** Gives the file at a path, unless it has been seen already. */
  const see = (path: string | undefined, log: string): SeenFile[] => {
    const stats = path === undefined ? undefined : listings.stat(path);
    if (!path || !stats?.isFile() || idOf(stats) === atName?.id || others.has(idOf(stats))) return [];
    const handle = handles.get(idOf(stats));
    return [handle ? seenOpen(handle, path) : seenAt(path, log, stats, host)];
  };
  const add = (files: readonly SeenFile[]): void => {
    for (const file of files) others.set(file.id, file);
  };

  for (const handle of handles.values()) if (handle.id !== atName?.id) handle.size();
  const beside = pathsBeside(realPath, positionsIn(known), listings);
  for (const [path, log] of beside)
    if (listings.stat(path)?.size || isNumbered(path, log)) add(see(path, log));
  // A known file may have been given any name.
  const inodes = new Set([atName, ...others.values()].map((file) => file?.inode));
  for (const position of positionsIn(known)) {
    const { inode, log, ignored } = position;
    if (ignored || inodes.has(inode) || open.get(position)?.file.handle.stats.nlink === 0n) continue;
    const paths = [...registry.newNamesOf(inode).map(({ path }) => path), listings.withInode(log, inode)];
    add(paths.flatMap((path) => see(path, log)).filter((file) => isFileOf(position, file)));
  }
  // If the current file has become 01.old, then 02.old is a rotation too.
  const current = known?.current;
  const moved = current && [...others.values()].find((file) => isFileOf(current, file));
  if (moved && !isNumbered(moved.path, moved.log))
    for (const path of listings.beside(moved.log).filter(namedLike(moved.path, realPath)))
      add(see(path, moved.log));
  const unseen = [...handles.values()].filter(({ id }) => id !== atName?.id && !others.has(id));
  // Looked at again, since the listing may lack one that has been deleted only just now.
  for (const handle of unseen) handle.size();
  add(unseen.map((handle) => ({ ...seenOpen(handle, handle.path), hasName: false })));

  const mayBeCopied = isShared && current?.offset && !others.has(open.get(current)?.file.handle.id ?? '');
  const snapshot = {
    path: entry.path,
    realPath,
    status: entry.status,
    isLink: entry.isLink,
    isFollowed: scene.follows,
    known,
    open,
    atName,
    others: [...others.values()],
    strangers: mayBeCopied
      ? strangersOf(current, atName, scene).flatMap((path) => see(path, current.log))
      : [],
    parents: isShared ? registry.parentsOf(entry).map(({ path }) => path) : [],
  };
  return { ...sighting, snapshot, open, rotations: rotationsIn(beside, listings) };
}

/**
 * Whether what a plan relied on is still so. Call it after the listings have been refreshed.
 * @param hasSample Tells whether a file still has the bytes of a sample.
 */
export function stillHolds(
  { entry, realPath, file, sample, snapshot, rotations }: Sighting,
  { host, listings }: Scene,
  hasSample: (file: SeenFile, sample: Fingerprint) => boolean,
): boolean {
  const beside = pathsBeside(realPath, positionsIn(snapshot.known), listings);
  if (rotationsIn(beside, listings) !== rotations) return false;
  // A link may have moved on between being resolved and being opened.
  if (realPath !== entry.path && realPathOf(host, entry.name) !== realPath) return false;
  const stats = listings.stat(entry.name);
  if (!file || !sample) return !stats?.isFile();
  return stats !== undefined && idOf(stats) === file.id && hasSample(file, sample);
}

/** Each path that is named after the log, with the log's real path. A link may have led elsewhere before. */
function pathsBeside(
  realPath: string,
  positions: readonly ReadPosition[],
  listings: Listings,
): Map<string, string> {
  const paths = new Map<string, string>();
  for (const log of new Set([...positions.map((position) => position.log), realPath]))
    for (const path of listings.namedAfter(log)) if (path !== realPath) paths.set(path, log);
  return paths;
}

function rotationsIn(beside: ReadonlyMap<string, string>, listings: Listings): string {
  const numbered = [...beside].filter(([path, log]) => path === log || isNumbered(path, log));
  return numbered.map(([path]) => `${path} ${listings.stat(path)?.ino}`).join('\n');
}

/** The new names that are like a log's rotations, in any folder. Only a truncation suggests a copy under another name. */
function strangersOf(
  current: ReadPosition,
  atName: SeenFile | undefined,
  { registry, newcomers }: Scene,
): string[] {
  const isTruncated = atName?.inode === current.inode;
  const isUntouched =
    isTruncated && String(atName.modifiedNs) === current.modifiedNs && atName.size >= current.offset;
  if (isUntouched) return [];
  const isStranger = ({ status, inodes }: Entry): boolean =>
    status === 'new' && inodes.length > 0 && registry.readersOf(inodes[0]).length === 0;
  const alike = [...registry.newNamesLike(current.log)]
    .filter((entry) => isNumbered(basename(entry.path), basename(current.log)) && isStranger(entry))
    .slice(-MOST_STRANGERS);
  const any: Entry[] = [];
  for (const entry of isTruncated ? newcomers : [])
    if (isStranger(entry) && any.push(entry) === MOST_STRANGERS) break;
  return [...new Set([...alike, ...any])].map(({ path }) => path);
}

function seenAt(path: string, log: string, stats: Stats, host: Host): SeenFile {
  return {
    id: idOf(stats),
    inode: String(stats.ino),
    bornNs: host.birthOf(stats, log),
    modifiedNs: stats.mtimeNs,
    size: Number(stats.size),
    path,
    log,
    hasName: true,
    isDeleted: stats.nlink === 0n,
    isCompressed: isCompressed(path),
  };
}

function seenOpen(handle: OpenFile, path: string): SeenFile {
  const { id, inode, bornNs, log, stats, host, storedEnd } = handle;
  return { ...seenAt(path, log, stats, host), id, inode, bornNs, isCompressed: storedEnd !== undefined };
}

function refuseMadeUp(handle: OpenFile): void {
  const isMadeUp = (): boolean => handle.bytesAt(0, 1).length > 0 && handle.host.fstat(handle.fd).size === 0n;
  // Asked twice, since a real log can be written and truncated between the read and the stat.
  if (!isMadeUp() || !isMadeUp()) return;
  const problem = 'it is made up anew for each reader, as in /proc, so it cannot be followed or resumed';
  throw new AllorError('UNSUPPORTED', handle.path, `${problem}; pipe it through cat`);
}
