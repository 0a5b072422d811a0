/**
 * One cycle: observe some logs, plan them, and check that the plan still holds. It is synchronous from start to
 * end, so nothing in this process can move meanwhile. What takes time is thrown out of it as `Postponed`.
 */
import type { AllorError } from '../../errors';
import { explain } from '../../system/errno';
import type { OpenFile } from '../disk/open-file';
import { plan } from '../plan/plan';
import type { LogPlan, LogSnapshot, SeenFile } from '../plan/types';
import type { Entry } from '../set/registry';
import { type Evidence, Postponed } from './evidence';
import { observeName, observeOthers, type Scene, type Sighting, stillHolds } from './observe';

/** What comes of each log in a cycle. */
export interface Outcomes {
  /** Call it before the files beside the logs are looked at. */
  beforeListing(entries: readonly Entry[]): void;
  /** @param handles One for each planned file. They are the callee's to close. */
  planned(sighting: Sighting, plan: LogPlan, handles: OpenFile[]): void;
  postponed(entries: readonly Entry[], postponed: Postponed): void;
  failed(entry: Entry, error: AllorError): void;
}

export function reconcile(due: readonly Entry[], scene: Scene, evidence: Evidence, outcomes: Outcomes): void {
  const attempt = <Result>(entries: readonly Entry[], work: () => Result): Result | undefined => {
    try {
      return work();
    } catch (error) {
      if (error instanceof Postponed) outcomes.postponed(entries, error);
      else for (const entry of entries) outcomes.failed(entry, explain(error, 'READ', entry.name));
      return undefined;
    }
  };
  let sightings: Sighting[] = [];
  try {
    sightings = observeWithRivals(due, scene, outcomes);
  } catch (error) {
    // The error may be one log's alone, so each gets a cycle of its own.
    if (due.length === 1) outcomes.failed(due[0], explain(error, 'READ', due[0].name));
    else for (const entry of due) reconcile([entry], scene, evidence, outcomes);
  }
  const held = new Map(
    sightings
      .flatMap(({ entry }) => scene.registry.handlesOf(entry.path, entry.log))
      .map((handle) => [handle.id, handle]),
  );
  evidence.held = held;
  const groups = scene.isShared ? groupsOf(sightings) : sightings.map((sighting) => [sighting]);
  const planned = groups.map((group) => attempt(entriesOf(group), () => planGroup(group, evidence)));
  scene.listings.refresh();
  groups.forEach((group, index) => {
    const plans = planned[index];
    if (plans) attempt(entriesOf(group), () => apply(group, plans, scene, evidence, outcomes));
  });
}

/** Observes the logs, and all others that could lay claim to one of their files. */
function observeWithRivals(due: readonly Entry[], scene: Scene, outcomes: Outcomes): Sighting[] {
  const { registry, listings, isShared } = scene;
  for (const entries = new Set(due); ; ) {
    for (const entry of isShared ? entries : [])
      for (const parent of registry.parentsOf(entry)) entries.add(parent);
    const names = [...entries].map((entry) => observeName(entry, scene));
    outcomes.beforeListing([...entries]);
    listings.refresh();
    const sightings = names.map((name) => observeOthers(name, scene));
    for (const { inode } of isShared ? sightings.flatMap(filesIn) : [])
      for (const reader of registry.readersOf(inode)) entries.add(reader);
    if (entries.size === sightings.length) return sightings;
  }
}

/** Logs that have no file in common are planned apart, so that one that keeps changing holds up no other. */
function groupsOf(sightings: readonly Sighting[]): Sighting[][] {
  const groupOf = new Map(sightings.map((sighting) => [sighting, [sighting]]));
  const firstWith = new Map<string, Sighting>();
  for (const sighting of sightings) {
    const { path, parents } = sighting.snapshot;
    for (const key of [path, ...parents, ...filesIn(sighting).map(({ id }) => id)]) {
      const [own, other] = [sighting, firstWith.get(key) ?? sighting].map((each) => groupOf.get(each) ?? []);
      firstWith.set(key, sighting);
      if (own === other) continue;
      const [smaller, larger] = own.length < other.length ? [own, other] : [other, own];
      for (const each of smaller) {
        larger.push(each);
        groupOf.set(each, larger);
      }
    }
  }
  return [...new Set(groupOf.values())];
}

function planGroup(group: readonly Sighting[], evidence: Evidence): Map<LogSnapshot, LogPlan> {
  for (const { trouble } of group) if (trouble instanceof Postponed) throw trouble;
  return evidence.answer(plan(group.map(({ snapshot }) => snapshot)));
}

function apply(
  group: readonly Sighting[],
  plans: ReadonlyMap<LogSnapshot, LogPlan>,
  scene: Scene,
  evidence: Evidence,
  outcomes: Outcomes,
): void {
  const opened = new Map<SeenFile, OpenFile>();
  const planOf = ({ snapshot }: Sighting): LogPlan => plans.get(snapshot) as LogPlan;
  // A log whose name cannot be read keeps its files from the others, but is left as it is.
  const sound = group.filter(({ trouble }) => !trouble);
  try {
    for (const { file } of sound.flatMap((each) => planOf(each).files))
      opened.set(file, evidence.openText(file));
    for (const sighting of sound) {
      const holds = stillHolds(sighting, scene, (file, sample) => {
        return opened.get(file)?.has(sample) ?? evidence.use(file, (handle) => handle.has(sample)) ?? false;
      });
      if (!holds) throw new Postponed();
    }
  } catch (error) {
    for (const handle of opened.values()) handle.close();
    throw error;
  }
  evidence.release(group.flatMap(filesIn));
  for (const sighting of group) {
    const { entry, trouble } = sighting;
    const handles = planOf(sighting).files.map(({ file }) => opened.get(file) as OpenFile);
    if (trouble) outcomes.failed(entry, trouble as AllorError);
    else outcomes.planned(sighting, planOf(sighting), handles);
  }
}

function filesIn({ snapshot: { atName, others, strangers } }: Sighting): SeenFile[] {
  return [...(atName ? [atName] : []), ...others, ...strangers];
}

function entriesOf(group: readonly Sighting[]): Entry[] {
  return group.map(({ entry }) => entry);
}
