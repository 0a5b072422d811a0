export { AllorError, type ErrorCode } from './errors';
export { cut, locate } from './library/cut';
export { createCutStream } from './library/cut-stream';
export { follow } from './library/follow';
export type {
  CutOptions,
  CutResult,
  CutStreamOptions,
  Duration,
  FollowOptions,
  Input,
  LocateOptions,
  Location,
  Patterns,
  WarningCode,
} from './options/types';
