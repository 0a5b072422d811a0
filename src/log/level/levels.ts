import { isDigit, isUpper, numberAt, skipBlanks, skipDigits } from '../bytes';
import { Words } from '../words';

export const LEVELS = ['trace', 'debug', 'info', 'notice', 'warn', 'error', 'fatal'] as const;
export type Level = (typeof LEVELS)[number];

/** A level's rank is its index in `LEVELS`. */
export const NO_RANK = -1;
export const INFO = 2;

const SPELLINGS: Readonly<Record<Level, string>> = {
  trace: 'trace trc trce finest finer verbose vrb silly',
  debug: 'debug dbg dbug debu fine',
  info: 'info inf information informational',
  notice: 'notice note',
  warn: 'warn warning wrn',
  error: 'error err erro eror severe',
  fatal: 'fatal ftl fata critical crit crt alert emerg emergency panic pani dpanic',
};
/** Levels to PostgreSQL, java.util.logging and .NET, and ordinary words to everyone else. */
const RARE_SPELLINGS: Readonly<Record<string, Level>> = { log: 'info', config: 'info', fail: 'error' };

/** By the last three bits of syslog's priority. */
const SEVERITIES: readonly Level[] = ['fatal', 'fatal', 'fatal', 'error', 'warn', 'notice', 'info', 'debug'];
/** By tens, as pino and Bunyan count. */
const TENS: readonly Level[] = ['trace', 'debug', 'info', 'warn', 'error', 'fatal'];
/** The letters of klog, logcat and MongoDB, and the marks of Redis. */
const SIGNS: Readonly<Record<string, Level>> = {
  V: 'trace',
  T: 'trace',
  D: 'debug',
  I: 'info',
  N: 'notice',
  W: 'warn',
  E: 'error',
  F: 'fatal',
  C: 'fatal',
  A: 'fatal',
  '.': 'debug',
  '-': 'debug',
  '*': 'notice',
  '#': 'warn',
};

/** One way to write a level. */
export interface Spelling {
  readonly rank: number;
  /** It counts only in a level's own field, or with a colon after it. */
  readonly isRare: boolean;
}

let words: Words<Spelling> | undefined;

export function levelWords(): Words<Spelling> {
  words ??= new Words<Spelling>([
    ...LEVELS.flatMap((level, rank) =>
      SPELLINGS[level].split(' ').map((word) => [word, { rank, isRare: false }] as const),
    ),
    ...Object.entries(RARE_SPELLINGS).map(
      ([word, level]) => [word, { rank: LEVELS.indexOf(level), isRare: true }] as const,
    ),
  ]);
  return words;
}

export function isLevelWord(bytes: Uint8Array, from: number, to: number): boolean {
  const words = levelWords();
  return words.find(bytes, from)?.isRare === false && words.end === to;
}

export function rankOfSeverity(priority: number): number {
  return LEVELS.indexOf(SEVERITIES[priority & 7]);
}

export function rankOfSign(byte: number): number {
  return LEVELS.indexOf(SIGNS[String.fromCharCode(byte)]);
}

/** The rank that the value of a level's key stands for. */
export function rankOfValue(bytes: Uint8Array, start: number, end: number): number {
  if (end - start === 2 && skipDigits(bytes, start) >= end) {
    const number = numberAt(bytes, start, end);
    return number >= 10 && number <= 60 ? LEVELS.indexOf(TENS[Math.floor(number / 10) - 1]) : NO_RANK;
  }
  // MongoDB has D1 to D5.
  const isLetter = end - start === 1 || (end - start === 2 && isDigit(bytes[start + 1]));
  if (isLetter) return isUpper(bytes[start]) ? rankOfSign(bytes[start]) : NO_RANK;
  const words = levelWords();
  const spelling = words.find(bytes, skipBlanks(bytes, start));
  return spelling && words.end <= end && skipBlanks(bytes, words.end) >= end ? spelling.rank : NO_RANK;
}

/** The rank that a word in a test names. */
export function rankOfWord(word: string): number {
  const spelling = /^[a-z]+$/i.test(word) ? levelWords().find(Buffer.from(`${word}\n`), 0) : undefined;
  return spelling && !spelling.isRare ? spelling.rank : NO_RANK;
}
