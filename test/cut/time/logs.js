// Logs in each format, and lines in layouts that allor does not read as stamps. All times are UTC.

const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');

/** The parts of a time, as text. */
function partsOf(date) {
  const iso = date.toISOString();
  const [Y, m, d] = iso.slice(0, 10).split('-');
  const T = iso.slice(11, 19);
  return { iso, Y, m, d, T, F: iso.slice(0, 10), b: MONTHS[m - 1], s: date.getTime() / 1000 };
}
const docker = (text, time) => JSON.stringify({ log: `${text}\n`, stream: 'stdout', time });

/**
 * `entry` writes a line from the parts of a time, a status and a word. `trace` writes a line that continues one.
 * `where` holds for the entries whose status is 503, and asks for the end of the line where it can.
 */
const FORMATS = {
  'plain text': { entry: ({ F, T }, status, word) => `${F} ${T},000 INFO ${word} status=${status}` },
  '12 hours': {
    entry: ({ b, d, Y, T }, status, word) =>
      `${d}/${b}/${Y} ${T.slice(0, 2) % 12 || 12}${T.slice(2)} ${T < '12' ? 'a.m.' : 'p.m.'} ${word} status=${status}`,
  },
  JSON: { entry: ({ s }, status, msg) => JSON.stringify({ ts: s, msg, status }) },
  logfmt: { entry: ({ iso }, status, word) => `time=${iso} msg=${word} status=${status}` },
  'access log': {
    entry: ({ b, d, Y, T }, status, word) =>
      `192.0.2.1 - - [${d}/${b}/${Y}:${T} +0000] "GET /${word} HTTP/1.1" ${status} ${status}`,
    where: 'bytes=503',
  },
  'RFC 3164': { entry: ({ b, d, T }, status, word) => `${b} ${d} ${T} web app[7]: ${word} status=${status}` },
  'RFC 5424': { entry: ({ iso }, status, word) => `<14>1 ${iso} web app 7 - - ${word} status=${status}` },
  Cisco: {
    entry: ({ b, d, T }, status, word) => `*${b} ${d} ${T}.000 UTC: %SYS-5-X: ${word} status=${status}`,
  },
  PostgreSQL: {
    entry: ({ F, T }, status, word) => `${F} ${T}.000 UTC [7] user=ann,db=${status} LOG:  ${word}`,
    where: 'db=503',
  },
  Docker: {
    entry: ({ iso }, status, word) => docker(`INFO ${word} status=${status}`, iso),
    trace: ({ iso }, word) => docker(`  at ${word}`, iso),
  },
  CRI: {
    entry: ({ iso }, status, word) => `${iso} stdout F INFO ${word} status=${status}`,
    trace: ({ iso }, word) => `${iso} stdout F   at ${word}`,
  },
  'docker compose': {
    entry: ({ s }, status, word) => `web-1  | ${s}000 ${word} status=${status}`,
    trace: (_, word) => `web-1  |   at ${word}`,
  },
  W3C: {
    head: ['#Version: 1.0', '#Date: 2099-01-01 00:00:00', '#Fields: date time cs-uri-stem sc-status'],
    entry: ({ F, T }, status, word) => `${F} ${T} /${word} ${status}`,
    where: 'sc-status=503',
  },
  Zeek: {
    head: [
      '#separator \\x09',
      '#open\t2099-01-01-00-00-00',
      '#fields\tts\turi\tstatus',
      '#types\ttime\tstring\tcount',
    ],
    entry: ({ s }, status, word) => `${s}.000000\t/${word}\t${status}`,
  },
  CSV: {
    head: ['time,path,status'],
    entry: ({ iso }, status, word) => `${iso},"/${word}",${status}`,
    options: { header: 1 },
  },
};

/** The stamp of each can be read, but not as the line's own. */
const MISPLACED = [
  ({ Y, m, d, T }) => `web nginx[7]: ${Y}/${m}/${d} ${T} [error]`,
  ({ iso }) => `{"created":"${iso}"}`,
  ({ s }) => `{"at":${s}000}`,
  ({ b, d, T }) => `  forwarded: ${b} ${d} ${T}`,
];
/** The stamp of each cannot be read. The last starts like a date, so a change in place refuses to remove it. */
const UNREADABLE = [
  ({ Y, d, T }) => `192.0.2.1 - - [${d}/Okt/${Y}:${T} +0000] "GET /"`,
  ({ F, T }) => `devname=fw day=${F} clock=${T}`,
  ({ Y, m, d, T }) => `node ${Y}年${m}月${d}日 ${T}`,
  ({ Y, m, d, T }) => `${Y.slice(2)}/${m}/${d} ${T} INFO`,
];

/** A time so many hours into the day before yesterday, which a stamp without a year can still stand for. */
const DAY_MS = 86_400_000;
const FIRST_DAY = Math.floor(Date.now() / DAY_MS) * DAY_MS - 2 * DAY_MS;
const hour = (count) => new Date(FIRST_DAY + count * 3_600_000);

/**
 * The lines of a log, each with its true time and its kind. Each line is different.
 * @param entries `{ at, status, traces, unknown }`, where `unknown` is an index into both lists of layouts.
 */
function linesOf(name, entries) {
  const { entry, trace = (_, word) => `  at ${word}` } = FORMATS[name];
  return entries.flatMap(({ at, status = 200, traces = 0, unknown }, index) => {
    const [time, word] = [hour(at), `café${index}`];
    const parts = partsOf(time);
    const layout = [...MISPLACED, ...UNREADABLE][unknown];
    const kind = layout ? (MISPLACED.includes(layout) ? 'misplaced' : 'unreadable') : 'entry';
    const first = { text: layout ? `${layout(parts)} ${word}` : entry(parts, status, word), time, kind };
    const below = Array.from({ length: traces }, (_, at) => `${word}.${at}`);
    return [
      first,
      ...below.map((text) => ({ text: layout ? `  at ${text}` : trace(parts, text), time, kind: 'trace' })),
    ];
  });
}

const textOf = (lines) => lines.map((line) => `${line.text ?? line}\n`).join('');

module.exports = { FORMATS, UNKNOWN_LAYOUTS: MISPLACED.length + UNREADABLE.length, hour, linesOf, textOf };
