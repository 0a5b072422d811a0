/** Times: of a line, and as a user gives them. */
export { Dating } from './dating';
export { ALWAYS, compareMoments, type Moment, millisecondsAt, momentOf } from './moment';
export { type Program as TimeFormat, parseTimeFormat } from './notation';
export { isTimeAndNoPattern, parseWhen, readsAsWhen, type Setting, type When } from './when';
export { formatMoment, parseZone, type Zone } from './zone';
