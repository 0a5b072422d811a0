/** Checks each option's value on its own. */
import { AllorError } from '../errors';
import { fitsInName } from '../system/platform';
import { amountOf, meaningsOf, millisecondsOf } from './amounts';
import { FLAGS, type Flag, type OptionName, spell } from './flags';
import { nearest } from './nearest';
import type { Options } from './types';

const LONE_SURROGATE = /[\ud800-\udbff](?![\udc00-\udfff])|(?<![\ud800-\udbff])[\udc00-\udfff]/;

export function usageError(name: OptionName, problem: string): AllorError {
  return new AllorError('USAGE', name === 'input' ? name : spell(name), problem);
}

/** Returns the options that are set, or throws. `false` and `undefined` mean not set. */
export function checkValues(options: Options): Options {
  const given = Object.entries(options).filter(([, value]) => value !== undefined && value !== false);
  for (const [name, value] of given) {
    const flag = FLAGS.find((known) => known.name === name);
    if (!flag && name === 'signal' && value instanceof AbortSignal) continue;
    if (name === 'signal') throw new AllorError('USAGE', name, 'it must be an AbortSignal');
    if (!flag) {
      const known = FLAGS.map((other) => other.name);
      throw new AllorError('USAGE', name, `unknown option; did you mean ${nearest(name, known)}?`);
    }
    for (const each of flag.repeats || name === 'input' ? listOf(value) : [value]) {
      const wanted = wantedInstead(flag, each);
      if (wanted) throw usageError(flag.name, `${show(each)} is not ${wanted}`);
    }
  }
  return Object.fromEntries(given);
}

export function listOf<T>(value: T | readonly T[] | undefined): readonly T[] {
  return value === undefined ? [] : Array.isArray(value) ? value : [value as T];
}

/** What the value should have been, if it is not. */
function wantedInstead({ name, takes }: Flag, value: unknown): string | undefined {
  const need = (holds: boolean, wanted: string): string | undefined => (holds ? undefined : wanted);
  const whole = Number.isInteger(value) ? (value as number) : Number.NaN;
  switch (takes) {
    case undefined:
      return need(value === true, 'true or false');
    case 'P':
      return need(typeof value === 'string' || value instanceof RegExp, 'a string or a RegExp');
    case 'N':
      return need(whole >= 0, 'a number of lines; use 0 or more');
    case 'N|SIZE': {
      if (typeof value !== 'string') return need(whole >= 0, 'a number of lines; use 0 or more');
      const meanings = meaningsOf(value);
      const wanted = meanings
        ? `clear; write ${meanings}`
        : 'a number of lines, or a size such as 500KB or 1.5GiB';
      return need(amountOf(value).count >= 0, wanted);
    }
    case 'NTH':
      return need(whole > 0 || whole < 0, 'a count; use 1 for the first match or -1 for the last');
    case 'PID':
      return need(whole > 0 && whole < 2 ** 31, 'a process ID');
    case 'T': {
      const ms = typeof value === 'number' || typeof value === 'string' ? millisecondsOf(value) : Number.NaN;
      return need(ms > 0, 'a time above 0, such as 30, 500ms, 2m or 1h');
    }
    case 'GLOB':
      return need(isFileName(value), 'a pattern for file names, such as logs/*.log');
    case 'TIME':
      return need(typeof value === 'string' || value instanceof Date, 'text or a Date');
    case 'TEST':
    case 'FORMAT':
      return need(typeof value === 'string', 'text');
    case 'ZONE':
    case 'NAME':
      return need(typeof value === 'string', 'a name');
    case 'SUFFIX':
      return need(
        value === true || (isFileName(value) && fitsInName(value)),
        'a suffix for a file name, such as .bak',
      );
    case 'FILE':
    case 'PATH':
      if (['input', 'replaceWith', 'insert'].includes(name) && Symbol.asyncIterator in Object(value))
        return undefined;
      if (name === 'output' && typeof Object(value).write === 'function' && 'writable' in Object(value))
        return undefined;
      return need(
        isFileName(value),
        typeof value === 'string' && value ? 'a file name in valid UTF-8' : 'a file name',
      );
    default:
      return need(takes.includes(value as string), `one of ${takes.join(', ')}`);
  }
}

/** A lone surrogate stands for a byte that is not UTF-8. Node would open the name with U+FFFD there instead. */
function isFileName(value: unknown): value is string {
  return typeof value === 'string' && value !== '' && !value.includes('\0') && !LONE_SURROGATE.test(value);
}

function show(value: unknown): string {
  return typeof value === 'string'
    ? `'${value}'`
    : typeof value === 'object' && value
      ? 'an object'
      : String(value);
}
