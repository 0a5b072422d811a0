/**
 * The notation of layouts, compiled to steps that `Stamp` runs. `--time-format` has the directives of
 * strftime that are in `PUBLIC`. A space stands for any run of blanks. The table of layouts has these too:
 *
 *     %T  H:M:S, and a fraction if there is one     %F  a fraction, if there is one
 *     %P  AM or PM, if it is there                  %Z  a zone, if there is one
 *     %a  a weekday     %n  any digits     %w  any word     #  one digit
 *     %L  milliseconds  <ab>  a or b    {…}  optional, and not nested
 *
 * No layout ends in %P or %Z, since `suffix.ts` reads those after every stamp.
 */
import { AllorError } from '../../errors';
import { isDigit } from '../bytes';

export enum Op {
  Byte,
  OneOf,
  Blanks,
  Year,
  ShortYear,
  Month,
  Day,
  Hour,
  Minute,
  Second,
  Digit,
  MonthName,
  Weekday,
  Fraction,
  AnyFraction,
  Meridiem,
  AnyMeridiem,
  Zone,
  AnyZone,
  Epoch,
  Milliseconds,
  Digits,
  Word,
  Optional,
  EndOptional,
}

export interface Step {
  readonly op: Op;
  /** The byte; the fewest digits of a number; or for `Optional`, the index of its end. */
  value: number;
  /** For `OneOf`: 1 for each byte that is allowed. */
  readonly set: Uint8Array | undefined;
}

export type Program = readonly Step[];

const PUBLIC: Readonly<Record<string, Op>> = {
  Y: Op.Year,
  y: Op.ShortYear,
  m: Op.Month,
  d: Op.Day,
  e: Op.Day,
  b: Op.MonthName,
  H: Op.Hour,
  I: Op.Hour,
  p: Op.Meridiem,
  M: Op.Minute,
  S: Op.Second,
  f: Op.Fraction,
  z: Op.Zone,
  s: Op.Epoch,
};
const PRIVATE: Readonly<Record<string, Op>> = {
  '%F': Op.AnyFraction,
  '%P': Op.AnyMeridiem,
  '%Z': Op.AnyZone,
  '%L': Op.Milliseconds,
  '%a': Op.Weekday,
  '%n': Op.Digits,
  '%w': Op.Word,
  '#': Op.Digit,
  '{': Op.Optional,
  '}': Op.EndOptional,
};

export function compileLayout(notation: string): Program {
  const tokens = notation.replaceAll('%T', '%H:%M:%S%F').match(/%.|<.+?>| +|./gu) as string[];
  const steps = tokens.flatMap((token) => {
    if (token in PRIVATE) return step(PRIVATE[token]);
    if (!/^<.+>$/.test(token)) return stepsFor(token);
    const set = new Uint8Array(256);
    for (const byte of Buffer.from(token.slice(1, -1))) set[byte] = 1;
    return step(Op.OneOf, 0, set);
  });
  steps.forEach((each, index) => {
    if (each.op === Op.Optional)
      each.value = steps.findIndex(({ op }, at) => at > index && op === Op.EndOptional);
  });
  return withWidths(steps);
}

/** The value of `--time-format`. */
export function parseTimeFormat(format: string): Program {
  const refuse = (problem: string): never => {
    throw new AllorError('USAGE', '--time-format', `'${format.replace(/[\n\0]/g, ' ')}' ${problem}`);
  };
  const tokens: string[] = format.trim().match(/%.?| +|./gsu) ?? [];
  const has = (letters: string): boolean => [...letters].some((letter) => tokens.includes(`%${letter}`));
  const unknown = tokens.find((token) => token[0] === '%' && token !== '%%' && !(token.slice(1) in PUBLIC));
  const known = Object.keys(PUBLIC).map((letter) => `%${letter}`);
  if (/[\n\0]/.test(format)) refuse('has a line end; a stamp is on one line');
  if (unknown) refuse(`has ${unknown}, which is not known; use ${known.join(' ')} or %%`);
  if (!has('s') && !(has('mb') && has('de')))
    refuse('gives no day; it needs %m or %b with %d or %e, or else %s');
  if (has('I') && !has('p')) refuse('has %I without %p; use %H for the hours from 0 to 23');
  const steps = tokens.flatMap(stepsFor);
  // Without its fraction, a line would be taken for older than it is.
  if (/^%[Ss]$/.test(tokens.at(-1) as string)) steps.push(step(Op.AnyFraction));
  return withWidths(steps);
}

/** Whether a stamp in a `--time-format` can begin with this byte. It may say yes too often. */
export function canStart(program: Program, byte: number): boolean {
  const { op, value } = program[0];
  if (op === Op.Byte) return byte === value;
  return isNumber(op) || op === Op.Epoch ? isDigit(byte) : true;
}

/** Whether a `--time-format` ends in a part of the stamp, and not in text that stands after it. */
export function endsInPart(program: Program): boolean {
  return program[program.length - 1].op !== Op.Byte;
}

function step(op: Op, value = 0, set?: Uint8Array): Step {
  return { op, value, set };
}

function stepsFor(token: string): Step[] {
  if (token[0] === ' ') return [step(Op.Blanks)];
  if (token[0] === '%' && token !== '%%') return [step(PUBLIC[token[1]])];
  return [...Buffer.from(token === '%%' ? '%' : token)].map((byte) => step(Op.Byte, byte));
}

function isNumber(op: Op | undefined): boolean {
  return op !== undefined && op >= Op.Year && op <= Op.Digit;
}

/** A leading zero may be left out, except where one number touches another. */
function withWidths(steps: Step[]): Program {
  steps.forEach((each, index) => {
    const touches = isNumber(steps[index - 1]?.op) || isNumber(steps[index + 1]?.op);
    if (isNumber(each.op)) each.value = touches || each.op === Op.ShortYear ? 2 : 1;
  });
  return steps;
}
