// src/log/ on its own, with the scanner's kernel for memory and the scanner's engine for patterns.
const Module = require('node:module');
const path = require('node:path');
const { buildSync } = require('esbuild');

const ROOT = path.join(__dirname, '../..');
const PARTS = [
  'log/index',
  'log/time/layouts',
  'log/formats/formats',
  'log/formats/columns',
  'log/template',
  'pattern/captures',
  'scan/engine',
  'pattern/parse',
  'system/task',
];

const [{ text }] = buildSync({
  stdin: {
    contents: PARTS.map((file) => `export * from './${file}';`).join(''),
    resolveDir: path.join(ROOT, 'src'),
  },
  bundle: true,
  packages: 'external',
  platform: 'node',
  write: false,
}).outputFiles;

const filename = path.join(ROOT, 'dist/log-internals.js');
const bundle = Object.assign(new Module(filename), { filename, paths: module.paths });
bundle._compile(text, filename);
const log = bundle.exports;

/** The present, and the mtime of every log, unless a test says otherwise. */
const NOW = Date.UTC(2026, 11, 1, 12);
const STYLE = { syntax: 'extended', ignoreCase: false, extent: 'part', accents: true };
const zones = new Map();
/** Each new matcher takes memory for good. */
const patterns = new Map();
const sharedEngine = new log.Engine();

function capturerOf(source) {
  return new log.Capturer(log.parsePatterns([source], { ...STYLE, syntax: 'perl' }, '--fields'));
}

/** Puts lines into memory, and has a reader learn from them. Each log replaces the one before it. */
function openLog(
  lines,
  {
    tz = 'UTC',
    format,
    modified = NOW,
    eol = 10,
    learns = true,
    engine = sharedEngine,
    fields = [],
    header = false,
    records = false,
  } = {},
) {
  const { kernel } = engine;
  const bytes = Buffer.concat(lines.flatMap((line) => [Buffer.from(line), Buffer.of(eol)]));
  const from = kernel.area('log', bytes.length + 1);
  const all = { from, to: from + bytes.copy(kernel.bytes, from) };
  if (!tz || !zones.has(tz)) zones.set(tz, log.parseZone(tz ?? undefined));
  const zone = zones.get(tz);
  const timeFormat = format && log.parseTimeFormat(format);
  const reader = new log.LogReader(kernel, {
    name: 'log',
    eol,
    zone,
    format: timeFormat,
    modified,
    capturers: fields.map(capturerOf),
  });
  if (learns) reader.learn(all);
  const columns = header
    ? log.columnsOfHeader(reader.fields, from, kernel.call.lineEnd(from, eol))
    : undefined;
  const longLines = new log.LongLines(reader.wrappers, all, log.NONE_OPEN);
  reader.enter({ lines: all, columns, records: records ? { longLines } : undefined });

  const starts = [from];
  while (starts.at(-1) < all.to) starts.push(kernel.call.lineEnd(starts.at(-1), eol));
  const indexes = new Map(starts.map((start, index) => [start, index]));
  const stretch = (first, last) => ({ from: starts[first], to: starts[last] });
  const line = (index) => reader.moveTo(starts[index], starts[index + 1]);
  const each = (read) => starts.slice(1).map((_, index) => read(line(index)));
  const numbers = (hits) => [...hits].filter((_, at) => at % 2 === 0).map((start) => indexes.get(start));
  const searchFor = ({ value }) => {
    if (!patterns.has(value)) patterns.set(value, log.parsePatterns([value], STYLE, '--where'));
    const matcher = engine.matcherFor(patterns.get(value), { eol, crlf: true });
    return (texts) => matcher.select(texts, Infinity, new log.Task(undefined));
  };
  const where = (...tests) => {
    const parsed = tests.map((test) => log.parseTest(test, timeFormat));
    return new log.Where(reader, parsed, { now: NOW, zone }, searchFor);
  };
  return {
    reader,
    longLines,
    all,
    starts,
    stretch,
    line,
    each,
    numbers,
    where,
    /** For each line, its time in UTC, or else what `Dating` calls it. */
    times: () => each(timeOf),
    /** The indexes of the lines for which the tests hold. */
    select: async (...tests) => numbers(await where(...tests).select(all)),
  };
}

const UTC = log.parseZone('UTC');

function timeOf(reader) {
  const dating = reader.dating();
  return dating === log.Dating.Dated ? log.formatMoment(reader.moment, UTC) : log.Dating[dating];
}

module.exports = { ...log, NOW, UTC, openLog, timeOf };
