/** What a line says: its time, its level and its fields. Load it only in a run that asks. */
export * from './blocks';
export { FIRST_LINES } from './habits';
export { type Heritage, heritageOf } from './heritage';
export type { Findings } from './learner';
export { LEVELS, type Level } from './level/levels';
export type { LogMemory, Stretch } from './memory';
export { LogReader, type ReaderOptions } from './reader';
export { lastRecordStart, recordStarts, startsRecord } from './records';
export * from './time';
export { parseTest, type Test } from './where/parse';
export type { Search } from './where/texts';
export { Where } from './where/where';
