// Random mixes of options and inputs, and what the naive model expects of each.
const fs = require('node:fs');
const path = require('node:path');
const zlib = require('node:zlib');
const fc = require('fast-check');
const { inChunks, runTuned } = require('./internals');
const { model } = require('./model');
const { runs } = require('./seeds');

const of = (...values) => fc.constantFrom(...values);
const maybe = (arbitrary) => fc.oneof(fc.constant({}), arbitrary);
const named = (names, value) => fc.tuple(of(...names), value).map(([name, each]) => ({ [name]: each }));
const pattern = of('a', 'b', 'é', 'ab', 'z');
const count = fc.nat(4);
const size = fc.nat(60).map((bytes) => `${bytes}B`);
const nth = of(1, 1, 2, 3, -1, -2);

const options = fc
  .tuple(
    maybe(maybe(named(['dropFirst'], count))),
    maybe(maybe(named(['dropLast'], count))),
    maybe(named(['from', 'from', 'after', 'at'], pattern)),
    maybe(named(['sameLine'], of(true))),
    maybe(maybe(named(['noGroupSeparator'], of(true)))),
    maybe(named(['until', 'through'], pattern)),
    maybe(named(['nth'], nth)),
    maybe(named(['endNth'], nth)),
    maybe(named(['openEnd'], of(true))),
    maybe(maybe(named(['invertMatch'], of(true)))),
    maybe(named(['beforeContext', 'context'], count)),
    maybe(maybe(named(['afterContext'], count))),
    maybe(named(['only'], pattern)),
    maybe(maybe(named(['exclude'], pattern))),
    maybe(named(['head', 'tail'], fc.oneof(count, size))),
    maybe(maybe(named(['header'], of(1, 2)))),
    maybe(maybe(named(['within'], fc.nat(6)))),
    maybe(named(['each'], of(true))),
    maybe(maybe(named(['ignoreColor'], of(true)))),
    maybe(named(['or'], of('none'))),
  )
  .map((parts) => withoutIdle(Object.assign({}, ...parts)));

/** Drops the options that would have nothing to act on. */
function withoutIdle(given) {
  const [start, end] = [given.from ?? given.after ?? given.at, !given.at && (given.until ?? given.through)];
  const needs = {
    until: end,
    through: end,
    sameLine: given.from && given.through && !given.invertMatch,
    nth: start ?? end,
    invertMatch: start ?? end,
    endNth: start && end,
    openEnd: end,
    beforeContext: start ?? given.only,
    afterContext: given.at ?? (end || given.only),
    context: start ?? (end || given.only),
    or: start ?? (end || given.only),
    within: start ?? end,
    each: start && (end || given.at) && !(given.nth < 0 || given.endNth < 0),
    ignoreColor: start ?? (end || given.only || given.exclude),
  };
  return {
    dropFirst: 0,
    ...Object.fromEntries(Object.entries(given).filter(([name]) => !(name in needs) || needs[name])),
  };
}

const utf16 = (text) => Buffer.from(text, 'utf16le');
/** Ċ and 上 hold the byte 0x0A in UTF-16. */
const FORMS = {
  plain: {},
  crlf: { eol: '\r\n' },
  cr: { eol: '\r', separator: '--\r' },
  'marked UTF-8': { mark: '\ufeff' },
  'UTF-16LE': { mark: '\ufeff', encode: utf16, eol: '\r\n', filler: 'Ċ上' },
  'UTF-16BE without a mark': { encode: (text) => utf16(text).swap16(), filler: ' more' },
  'windows-1252': { encode: (text) => Buffer.from(text, 'latin1'), options: { encoding: 'windows-1252' } },
  'NUL line ends': { eol: '\0', filler: '\n', options: { nullData: true } },
  gzip: { gzip: true },
};

/** Each ends in, or holds, a letter that patterns look for. */
const ESCAPES = ['\x1b[1a', '\x1b]0;b\x07'];

const scenario = fc.record({
  options,
  lines: fc.array(fc.array(of(...'abéabé.', ...ESCAPES), { maxLength: 3 }), { maxLength: 14, size: 'max' }),
  endsOpen: fc.boolean(),
  form: of(...Object.keys(FORMS)),
  chunkBytes: of(0, 0, 1, 7, 4096),
  blockBytes: of(2, 5, 16, undefined),
});

function stage(folder, { lines: letters, endsOpen, form: name, chunkBytes, blockBytes }) {
  const {
    eol = '\n',
    mark = '',
    encode = Buffer.from,
    filler = '',
    separator = '--\n',
    gzip,
    options: extra,
  } = FORMS[name];
  const lines = letters.map((each, index) => `${index}:${each.join('')}${filler}`);
  // A single open line says nothing about line ends or, without a mark, enough about the encoding.
  const stored = lines.map((line, index) =>
    endsOpen && index > 0 && index === lines.length - 1 ? line : line + eol,
  );
  const sizes = stored.map((line) => encode(line).length);
  const whole = encode(mark + stored.join(''));
  const bytes = gzip ? zlib.gzipSync(whole) : whole;
  const file = path.join(folder, 'input');
  fs.writeFileSync(file, bytes);
  const input = () => (chunkBytes ? inChunks(bytes, chunkBytes) : file);
  const render = ({ kept, separates, context = [] }, numbered, header = 0) => {
    const parts = kept.map((index, at) => {
      const gap = separates && at > header && kept[at - 1] !== index - 1 ? separator : '';
      return gap + (numbered ? `${index + 1}${context.includes(index) ? '-' : ':'}` : '') + stored[index];
    });
    return encode(parts.length > 0 ? mark + parts.join('') : '');
  };
  const expect = (given) => {
    const outcome = model(lines, given, { sizes });
    const isWhole =
      !outcome.matched &&
      given.or !== 'none' &&
      (outcome.fellBack || (given.complement && (!given.lineNumber || lines.length === 0)));
    return { ...outcome, bytes: isWhole ? whole : render(outcome, given.lineNumber, given.header) };
  };
  const run = (given, from = input()) => runTuned({ input: from, ...extra, ...given }, { blockBytes });
  return { file, lines, eol, whole, bytes, stored, encode, mark, gzip, expect, run };
}

const hex = (bytes) => bytes?.toString('hex');
const property = (count, extra, check) => fc.assert(fc.asyncProperty(scenario, extra, check), runs(count));

module.exports = { FORMS, hex, maybe, named, of, options, property, stage };
