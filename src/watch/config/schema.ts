/** The shape of a config. It is a bundle of its own, with zod, which a run from flags never loads. */
import * as z from 'zod';
import { LOGTAIL } from './logtail-schema';
import type { Config } from './types';

const flag = z.boolean().optional();
const text = z.string().min(1).optional();
const count = z.int().positive().optional();
const texts = z.union([z.string(), z.array(z.string())], 'it must be text or a list of texts').optional();
const duration = z.union([z.number(), z.string()], 'it must be a time, such as 10s').optional();
const NO_STATUS = 'it must be a status from 1 to 599, or a list of them';
const status = z.int(NO_STATUS).min(1, NO_STATUS).max(599, NO_STATUS);
const statuses = z.union([status, z.array(status)], NO_STATUS).optional();

const syntax = {
  basicRegexp: flag,
  extendedRegexp: flag,
  fixedStrings: flag,
  perlRegexp: flag,
  ignoreCase: flag,
  wordRegexp: flag,
  lineRegexp: flag,
};

const FILTER = z.strictObject({
  only: texts.describe('One of these patterns matches'),
  exclude: texts.describe('None of these patterns matches'),
  where: texts.describe('Every one of these tests holds, such as level>=error'),
  contains: texts.describe('The record has every one of these plain texts'),
  notContains: texts.describe('The record has none of these plain texts'),
  filter: texts.describe("Plugins' filters, as NAME:ARGUMENT"),
  ...syntax,
});

const SOURCE = z.strictObject({
  files: texts.describe('Files, folders and globs; - is stdin'),
  skip: texts.describe('Globs for files of a folder or glob that are not read'),
  maxFolderFiles: count.describe('Pass over folders with more files than this'),
  command: texts.describe('Text is run by sh -c, and a list without a shell'),
  commandsFrom: text.describe('A command that prints commands, one a line'),
  restart: flag.describe('If false, the run ends when the command does'),
  partial: flag.describe('Count an unfinished last line after 500 ms of quiet'),
  fields: texts.describe('Perl-style patterns whose named groups become fields'),
  records: flag.describe('Keep a trace with its first line'),
  recordStart: texts.describe('Start a record at each line that matches'),
  encoding: text,
  tz: text,
  timeFormat: text,
  ...syntax,
});

const RULE = FILTER.extend({
  sources: texts.describe('By default, all'),
  to: texts.describe('Names of destinations'),
  threshold: count.describe('Fire at so many records within the window'),
  window: duration.describe('By default 1m'),
  repeat: duration.describe('The time between reminders, by default 15m'),
  by: text.describe('Count for each value of this field, or each source, apart'),
  absent: duration.describe('Fire when nothing has counted for this long'),
  resolve: texts.describe('Stay firing until a record matches one of these patterns'),
});

const DESTINATION = z.strictObject({
  kind: z
    .string()
    .describe(
      "stdout, file, exec, mail, webhook, slack, discord, dingtalk, lark, telegram, alertmanager or a plugin's",
    ),
  url: text,
  path: text,
  command: text,
  target: z.string().optional().describe("The addresses of mail, or what a plugin's destination is given"),
  smtp: text.describe("The mail server's URL, by default ALLOR_WATCH_SMTP"),
  from: text.describe('The sender of mail, by default allor-watch@HOST'),
  retry: statuses.describe('More exit statuses, HTTP statuses or SMTP reply codes to try again'),
  samples: flag.describe("Give a text webhook an alert's log lines as well as its headline"),
  secret: text,
  headers: z.record(z.string(), z.string()).optional(),
  prefix: z.string().optional().describe("What each chat message, or a mail's subject, starts with"),
  format: text.describe("text, json, csv, rate or a plugin's"),
  columns: texts,
  every: duration,
  showSource: flag,
  rollBytes: count.describe('Write PATH-YYYYMMDDhhmmss.log, and start another after so many bytes'),
  rate: z.number().positive().optional().describe('Messages a second'),
  burst: count,
  batchSize: count,
  batchTimeout: duration.describe('How long records wait for a batch to fill'),
  summary: duration.describe('Say in each such period how many records there were'),
});

const CONFIG = z.strictObject({
  $schema: text,
  sources: z.record(z.string(), SOURCE),
  filters: FILTER.optional().describe('What a record has to pass before any rule sees it'),
  rules: z.record(z.string(), RULE).optional(),
  destinations: z.record(z.string(), DESTINATION).optional(),
  plugins: texts,
  state: text.describe('The file that keeps positions and alerts between runs'),
  serve: z.strictObject({ host: text, port: z.int().optional(), manage: flag }).optional(),
  fromStart: flag,
  once: flag,
  new: flag.describe("With once and state, read a source's first run from the end"),
  dryRun: flag,
}) satisfies z.ZodType<Config>;

const SHAPES = { config: CONFIG, rule: RULE, logtail: LOGTAIL };
export type Shape = keyof typeof SHAPES;

export interface Misfit {
  readonly path: (string | number)[];
  readonly problem: string;
  /** For an unknown key, the known ones. */
  readonly known?: string[];
  readonly wantsNumber?: boolean;
}

export function misfitsOf(shape: Shape, value: unknown): Misfit[] {
  const issues = SHAPES[shape].safeParse(value, { error: describe }).error?.issues ?? [];
  return issues.map((issue) => {
    const path = issue.path as Misfit['path'];
    if (issue.code === 'unrecognized_keys') {
      return { path: [...path, issue.keys[0]], problem: 'unknown key', known: issue.message.split(' ') };
    }
    const wantsNumber = issue.code === 'invalid_type' && issue.expected === 'number';
    return { path, problem: issue.message, wantsNumber };
  });
}

export function jsonSchema(): object {
  return { title: 'allor-watch config', ...z.toJSONSchema(CONFIG, { target: 'draft-7' }) };
}

const WANTED: Record<string, string> = {
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
};

/** No message quotes the value, which may be a secret. */
function describe(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case 'unrecognized_keys':
      return Object.keys((issue.inst as z.ZodObject).shape).join(' ');
    case 'invalid_type':
      return issue.input === undefined
        ? 'it is missing'
        : `it must be ${WANTED[issue.expected] ?? 'a map of keys'}`;
    case 'too_small':
      return issue.origin === 'string' ? 'it is empty' : 'it must be above 0';
    case 'invalid_value':
      return `it must be one of ${issue.values.join(', ')}`;
    default:
      return undefined;
  }
}
