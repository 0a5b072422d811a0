/**
 * The formats of log lines, in the notation of `notation.ts`. The first row that fits a line is taken. Formats
 * whose names come from a header (W3C, Zeek and CSV) are in `columns.ts`.
 */
import type { Level } from '../level/levels';

export interface LineFormat {
  readonly name: string;
  /**
   * The ways in which the line may be written. Each named part becomes a field, except for these:
   * - `inside`: a line that this one wraps. It may be in any other format, and gives its fields, level and message.
   * - `level`, `message`: the line's level, as a key of `levels`, and its message.
   * - `pairs`: text whose `key=value` pairs are fields, whatever the rest of the line holds.
   * - `partial`: the text inside goes on in the next line of the same `stream`.
   */
  readonly notations?: readonly string[];
  /** Three bytes that every line of the format has. Seeking them rules other lines out far sooner than the notations do. */
  readonly sign?: string;
  /** For a wrapper in JSON: the keys of `inside` and `stream`. Text that lacks its line end is partial. */
  readonly keys?: { readonly inside: string; readonly stream: string };
  /** A part with this text is absent. */
  readonly absent?: string;
  /** The level for each way in which the `level` part can start. The first that fits is taken. */
  readonly levels?: readonly (readonly [start: string, level: Level | 'as above'])[];
  /** The field that `levels` goes by, in a format without a `level` part. A `level=` in the line goes first. */
  readonly levelField?: string;
  /** The lines inside decide where records start. */
  readonly isContainer?: true;
  /** The format counts only in a line that has a stamp, or inside a wrapper. */
  readonly needsStamp?: true;
  /** Ordinary prose can look like this format, so `message` keeps the words that were taken for fields. */
  readonly mayBeProse?: true;
  /** A test reads each sample, and compares its fields, level and message. */
  readonly samples: readonly FormatSample[];
}

export interface FormatSample {
  readonly line: string;
  readonly fields: Readonly<Record<string, string>>;
  readonly level?: Level;
  readonly message?: string;
}

const REQUEST = '"(%{token:method} %{quotedWord:path}( %{quotedWord:protocol})?"|%{quoted}")';
const RESPONSE = '(?<status>%{status}|-)%{gap}( %{word:bytes}( "%{quoted:referer}"( "%{quoted:agent}")?)?)?';
const AFTER_USER = `[%{bracketed}] ${REQUEST} ${RESPONSE}`;

const ISO_STAMP = '(%{priority})?%{date}T%{clock}';
const BSD_STAMP = '%{month}%{blanks}%{digits} (%{year} )?%{clock} (AM |PM )?(%{year} )?';
const TAG_WITH_PID = '(%{program:program}[%{digits:pid}]|%{phrase:program}[%{digits:pid}])(:)?';
const TAG = `(${TAG_WITH_PID}|%{program:program}:)`;
const INSIDE = '( )?%{rest:inside}';

export const FORMATS: readonly LineFormat[] = [
  {
    name: 'Docker',
    keys: { inside: 'log', stream: 'stream' },
    isContainer: true,
    samples: [
      {
        line: '{"log":"WARN slow n=3\\n","stream":"stderr","time":"2026-03-02T08:15:03Z"}',
        fields: { log: 'WARN slow n=3\n', stream: 'stderr', time: '2026-03-02T08:15:03Z', n: '3' },
        level: 'warn',
        message: 'slow n=3',
      },
    ],
  },
  {
    name: 'CRI',
    sign: ' st',
    notations: [`%{date}T%{clock}(Z|%{offset}) (?<stream>stdout|stderr) (F|(?<partial>P))%{gap}${INSIDE}`],
    isContainer: true,
    samples: [
      {
        line: '2026-03-02T08:15:03.120931Z stdout F {"level":"error","msg":"no route"}',
        fields: { stream: 'stdout', level: 'error', msg: 'no route' },
        level: 'error',
        message: 'no route',
      },
      { line: '2026-03-02T09:15:03+01:00 stderr F', fields: { stream: 'stderr' }, message: '' },
    ],
  },
  {
    name: 'access log',
    sign: '] "',
    notations: [
      `%{address:client} %{word} %{word:user} ${AFTER_USER}`,
      `%{address:client} - %{phrase:user} ${AFTER_USER}`,
      // With a virtual host in front.
      `%{address} %{address:client} %{word} %{word:user} ${AFTER_USER}`,
      AFTER_USER,
    ],
    absent: '-',
    levelField: 'status',
    levels: [
      ['5', 'error'],
      ['4', 'warn'],
      ['', 'info'],
    ],
    samples: [
      {
        line: '192.0.2.1 - ann [02/Mar/2026:08:15:03 +0000] "GET /a?b=1 HTTP/1.1" 503 19 "-" "curl \\"8\\"" 0.2',
        fields: {
          client: '192.0.2.1',
          user: 'ann',
          method: 'GET',
          path: '/a?b=1',
          protocol: 'HTTP/1.1',
          status: '503',
          bytes: '19',
          agent: 'curl "8"',
        },
        level: 'error',
      },
      {
        line: 'shop.example:443 ::1 - error [02/Mar/2026:08:15:03 +0000] "GET /" 304 -',
        fields: { client: '::1', user: 'error', method: 'GET', path: '/', status: '304' },
        level: 'info',
        message: '"GET /" 304 -',
      },
      {
        line: '192.0.2.1 - Ann Lee [02/Okt/2026:08:15:03 +0000] "\\x16\\x03\\x01" 400 0 "https://a.example/" "-"',
        fields: {
          client: '192.0.2.1',
          user: 'Ann Lee',
          status: '400',
          bytes: '0',
          referer: 'https://a.example/',
        },
        level: 'warn',
      },
      { line: '[02/Mar/2026 08:15:03] "-" 408 -', fields: { status: '408' }, level: 'warn' },
    ],
  },
  {
    // RFC 5424. rsyslog writes two spaces before the message.
    name: 'syslog',
    notations: [
      `%{priority}1 %{word} %{word:host} %{word:program} %{word:pid} %{word} (-|%{elements})%{gap}( )?${INSIDE}`,
    ],
    absent: '-',
    samples: [
      {
        line: '<11>1 2026-03-02T08:15:03Z db app 9 ID47 [origin note="a\\]b" x="1"][more] boom',
        fields: { note: 'a\\]b', x: '1', host: 'db', program: 'app', pid: '9' },
        level: 'error',
        message: 'boom',
      },
      {
        line: '<14>1 - web - - - -  WARN disk full',
        fields: { host: 'web' },
        level: 'warn',
        message: 'disk full',
      },
    ],
  },
  {
    // RFC 3164, and what rsyslog and journalctl make of it.
    name: 'syslog',
    notations: [
      `(%{priority})?${BSD_STAMP}(%{host:host}%{blanks}(${TAG})?|${TAG_WITH_PID})${INSIDE}`,
      `%{priority}${BSD_STAMP}${TAG}${INSIDE}`,
      `${ISO_STAMP}%{offset} %{host:host} ${TAG}${INSIDE}`,
      `(%{priority})?%{date}(T| )%{clock}(Z)? %{host:host} %{program:program}[%{digits:pid}]:${INSIDE}`,
    ],
    samples: [
      {
        line: 'Mar  2 08:15:03 web sshd[71]: Failed user=ann',
        fields: { user: 'ann', host: 'web', program: 'sshd', pid: '71' },
        message: 'Failed user=ann',
      },
      {
        line: 'Mar  2 08:15:03 web last message repeated 2 times',
        fields: { host: 'web' },
        message: 'last message repeated 2 times',
      },
      {
        line: 'Mar 02 08:15:03.120931 mac Text Editor[71]: saved',
        fields: { host: 'mac', program: 'Text Editor', pid: '71' },
        message: 'saved',
      },
      { line: '<12>Mar  2 08:15:03 cron: late', fields: { program: 'cron' }, level: 'warn', message: 'late' },
      {
        line: '2026-03-02T08:15:03.120931+00:00 web backup: ERROR disk full',
        fields: { host: 'web', program: 'backup' },
        level: 'error',
        message: 'disk full',
      },
      {
        line: '2026-03-02T08:15:03Z lb nginx[7]: 192.0.2.1 - - [02/Mar/2026:08:15:03 +0000] "-" 400 0',
        fields: { host: 'lb', program: 'nginx', pid: '7', client: '192.0.2.1', status: '400', bytes: '0' },
        level: 'warn',
      },
    ],
  },
  {
    name: 'PostgreSQL',
    sign: ':  ',
    notations: ['%{prefix:pairs}%{capitals:level}:  %{rest:message}'],
    needsStamp: true,
    levels: [
      ['LOG', 'info'],
      ['DEBUG', 'debug'],
      ['INFO', 'info'],
      ['NOTICE', 'notice'],
      ['WARNING', 'warn'],
      ['ERROR', 'error'],
      ['FATAL', 'fatal'],
      ['PANIC', 'fatal'],
      ['DETAIL', 'as above'],
      ['HINT', 'as above'],
      ['CONTEXT', 'as above'],
      ['STATEMENT', 'as above'],
      ['QUERY', 'as above'],
      ['LOCATION', 'as above'],
    ],
    samples: [
      {
        line: '2026-03-02 08:15:03 UTC [71]: [3-1] user=ann,db=shop ERROR:  bad input {"a":1}',
        fields: { a: '1', user: 'ann', db: 'shop' },
        level: 'error',
        message: 'bad input {"a":1}',
      },
      {
        line: '2026-03-02 08:15:03.120 UTC [71] ann@shop from psql LOG:  statement: SET level=10',
        fields: { level: '10' },
        level: 'info',
        message: 'statement: SET level=10',
      },
      {
        line: '2026-03-02 08:15:03 UTC:192.0.2.1(5000):ann@shop:[71]:HINT:  Add a cast.',
        fields: {},
        message: 'Add a cast.',
      },
    ],
  },
  {
    // An ISO stamp and a word may be rsyslog's, or any program's.
    name: 'syslog',
    notations: [`${ISO_STAMP}Z %{host:host} ${TAG}${INSIDE}`, `${ISO_STAMP}%{offset} %{host:host} `],
    mayBeProse: true,
    samples: [
      {
        line: '2026-03-02T08:15:03Z web backup: ERROR disk full',
        fields: { host: 'web', program: 'backup' },
        level: 'error',
        message: 'web backup: ERROR disk full',
      },
      { line: '2026-03-02T08:15:03+00:00 web -- MARK --', fields: { host: 'web' } },
    ],
  },
  {
    name: 'npm',
    sign: 'npm',
    notations: ['npm %{word:level}( )?%{rest:message}'],
    levels: [
      ['ERR!', 'error'],
      ['error', 'error'],
      ['WARN', 'warn'],
      ['warn', 'warn'],
      ['notice', 'notice'],
    ],
    samples: [{ line: 'npm ERR! code ENOENT', fields: {}, level: 'error', message: 'code ENOENT' }],
  },
  {
    name: 'Docker Compose',
    notations: ['%{service}%{rest:inside}'],
    samples: [
      {
        line: 'web-1  | 192.0.2.1 - - [02/Mar/2026:08:15:03 +0000] "-" 500 0',
        fields: { client: '192.0.2.1', status: '500', bytes: '0' },
        level: 'error',
      },
    ],
  },
];
