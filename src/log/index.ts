/** What a line says: its time, its level and its fields. Load it only in a run that asks. */
export {
  findBefore,
  findSince,
  firstDated,
  type Sighting,
} from './blocks';
export { FIRST_LINES } from './habits';
export { type Heritage, heritageOf } from './heritage';
export { LEVELS, type Level } from './level/levels';
export type { LogMemory, Stretch } from './memory';
export { type Findings, LogReader, type ReaderOptions } from './reader';
export { lastRecordStart, recordStarts, startsRecord } from './records';
export { Dating } from './time/dating';
export { compareMoments, type Moment, millisecondsAt, momentOf } from './time/moment';
export { type Program as TimeFormat, parseTimeFormat } from './time/notation';
export { parseWhen, readsAsWhen, type Setting, type When } from './time/when';
export { formatMoment, parseZone, type Zone } from './time/zone';
export { parseTest, type Test } from './where/parse';
export type { Search } from './where/texts';
export { Where } from './where/where';
