// Faults to put into the follower on purpose, each with a seed at which the simulator catches it. The first six
// are races that once were real. A seed that has ceased to work only slows the test, and
// `scripts/simulate.mjs faults` finds another.

const FAULTS = [
  {
    name: 'a copy that is being made is taken for a log of its own',
    file: 'plan/plan.ts',
    from: 'if (atName && mayBeCopy && (yield* isPrefixOf(file, atName))) return undefined;',
    to: '',
    seed: 63,
  },
  {
    name: 'a copy is taken for unread lines, because the log was truncated just after the look',
    file: 'cycle/observe.ts',
    from: ' && hasSample(file, sample)',
    to: '',
    seed: 306,
  },
  {
    name: 'after a reload, a deleted rotation that is still open is read beside its compressed copy',
    file: 'cycle/observe.ts',
    from: 'hasName: false',
    to: 'hasName: false, isDeleted: entry.planned !== undefined && handle.stats.nlink === 0n',
    seed: 255,
  },
  {
    name: 'descriptors pile up',
    file: 'read/file-queue.ts',
    from: 'for (const { handle } of old) handle.close();',
    to: 'for (const { handle } of old) if (handles.includes(handle)) handle.close();',
    seed: 8,
  },
  {
    name: 'a rotation is opened twice, by its log and under its own name',
    file: 'plan/unread.ts',
    from: 'draft.owners.set(file.id, draft);',
    to: 'draft.setAside.add(file.id);',
    seed: 45,
  },
  {
    name: 'a log that is caught in one rotation after another is taken for gone',
    file: 'set/lifecycle.ts',
    from: 'if (hasName || hasNewFile)',
    to: 'if (hasName)',
    seed: 729,
  },
  {
    name: 'the first read of a log does not notice that it has been copied and truncated',
    file: 'read/file-queue.ts',
    from: 'isAtName && read.end === 0 ? head : undefined',
    to: 'undefined',
    seed: 45,
  },
  {
    name: 'names that shift during a look go unnoticed',
    file: 'cycle/observe.ts',
    from: 'rotationsIn(beside, listings) !== rotations',
    to: 'false',
    seed: 576,
  },
  {
    name: 'a position is saved before its lines are delivered',
    file: 'read/progress.ts',
    from: 'pieces[index].end <= acknowledged',
    to: 'true',
    seed: 13,
  },
];

module.exports = { FAULTS };
