/** What a line says: its time, its level and its fields. Load it only in a run that asks. */
export * from './blocks';
export { type Columns, columnsOfHeader, directivesIn } from './formats/columns';
export { FIRST_LINES } from './habits';
export type { Heritage } from './heritage';
export type { Findings } from './learner';
export { LEVELS, type Level } from './level/levels';
export { DERIVED_FIELDS, type ReaderOptions } from './line-reader';
export {
  LongLines,
  MAX_JOINED_BYTES,
  MAX_LINES_BETWEEN_PARTS,
  NONE_OPEN,
  type OpenStreams,
  type PartPlace,
} from './long-lines';
export { indexOfLine, type LogMemory, type Stretch } from './memory';
export type { Surroundings } from './neighbours';
export { heritageOf, LogReader } from './reader';
export { startsRecord } from './records';
export * from './time';
export type { TestSetting } from './where/check';
export { parseTest, type Test } from './where/parse';
export type { Search } from './where/texts';
export { Where } from './where/where';
