/**
 * The follower, in ten lines:
 *
 * 1. A log is a name that has pointed to a series of files.
 * 2. A position is an inode, a birth time, an offset, and digests of the first and last 4 KiB that were read.
 * 3. Events and polls only mean "look again". A log that has merely grown is read; any other change takes a plan.
 * 4. A cycle observes the files (cycle/), plans (plan/), checks that nothing has moved, and applies the plan.
 * 5. The plan matches positions to the files that exist now, by inode and then by content. Rotations that match
 *    no position are unread, and are read oldest first. No file goes to two logs.
 * 6. A cycle is synchronous. Slow evidence is fetched outside it, and then the cycle starts again.
 * 7. A position is saved only once it is acknowledged. In doubt, lines are repeated and never skipped.
 *
 *   const set = new LogSet({ reading, follows: true, checkpoints }, task);
 *   const log = set.add('app.log');
 *   await set.poll();
 *   const { opened } = await readLog(log, task); // Read `opened.source`, and acknowledge with `markRead`.
 *   set.checkpoint();
 *   set.close();
 */

export { Checkpoints } from './checkpoints';
export type { ClockSettings, Period } from './clocks';
export { type Stats, statOf } from './disk/host';
export { type Glob, globOfFolder, parseGlob, spellingOf, WILDCARD } from './glob';
export type { Follower } from './inputs/follower';
export { Following } from './inputs/following';
export { PipeInput } from './inputs/pipe-input';
export type { Judge, Prompts } from './inputs/prompts';
export type { Opening, Sharing } from './inputs/sharing';
export { Turns } from './inputs/turns';
export { LogSet } from './log-set';
export { OwnFiles } from './own-files';
export type { LogPosition } from './plan/position';
export type { Log } from './read/log';
export type { LogFile } from './read/log-file';
export { type LogStream, readLog } from './read/stream';
export type { LogSetSettings } from './set/settings';
export { State } from './state';
export { StateFile } from './state-file';
export { isLogPosition } from './state-format';
