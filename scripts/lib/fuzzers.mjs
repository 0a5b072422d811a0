// One round of fuzzing for each parser in src/log/.
import assert from 'node:assert/strict';
import log from '../../test/support/log.js';

const STAMPED = [
  ...[...log.LAYOUTS, log.TO_THE_MINUTE].flatMap(({ samples }) => samples),
  ...log.NEAR_MISSES.map(([, sample]) => sample),
  'web-1  | 2026-03-02 08:15:03 CST [core:error] x',
  'Mar  2 08:15:03 pm PST 2016 -0800: x',
  '#Fields: date time',
  '  at=1772439303.5 [09/Okt/2026:10:00:00 +0200] 2026年3月9日 10時00分 since 2020-01-01 8:15 p. m. CAT',
  '{"timestamp":"20260302081503","t":639080361030000000}',
];
const WHENS = [
  '1h30m',
  '-7d',
  '2.5w ago',
  'today',
  '-2 days 1 hour ago',
  'yesterday at 6:25 p.m. CET',
  'Jun 26, 2016 15:00',
  '14:05:07.5',
  '@1772439303.5',
  '2026-03-02',
  'Feb 29 02:30:00',
];
const OBJECTS = [
  '{"time":"2026-03-02T08:15:03.1+01:00","level":"warn","a":{"b":[1,-2.5e+3,{"c":null}],"b":"x"},"n":true}',
  '{ "t" : {"$date":1772439303120},"s":"E","a.b":"\\u00e9\\ud83d\\ude00\\n\\"","\\u006e":9007199254740993}',
  '{"ts":1.772439303e9,"level":50,"a":[[],{}],"n":"007","__proto__":false}',
];
const PAIRS = [
  'time="2026-03-02 08:15:03" level=info a.b="x \\"y\\" \\u00e9" n=-1.5e3 a={"b":1} e=',
  '<14>Mar  2 08:15:03 web app[7]: [ts=1772439303] \x1b[36mlvl\x1b[0m=W "GET /?n=1" n=2 {"n":1} []',
];
const FORMATTED = [
  ...log.FORMATS.flatMap(({ samples }) => samples.map(({ line }) => line)),
  '2026-03-02T08:15:03Z stdout P {"level":"error","msg":"lo',
  '2026-03-02T08:15:03Z stderr P n=1,a.b=x, level=w',
  '{"stream":"stdout","log":"{\\"n\\":2,\\"level\\":","time":"2026-03-02T08:15:03Z"}',
  '{"log":"<11>Mar  2 08:15:03 web app[7]: ::1 - - [x] \\"GET / x\\" 500 1\\n","stream":"stderr"}',
  '{"level":400,"level_name":"ERROR","n":2}',
  '2026-03-02 08:15:03,120 - util.py[ERROR]: user 17 left /tmp/a?b=1 (1.2 KB) at Mon Mar 2',
  'SEVERE: boom',
  '  at trace',
];
const HEADERS = ['n,level,a.b,msg', '"n";"a;""b";level', 'n\tlevel\ttime'];
const ROWS = ['2,error,x,"a ""b"", c"', ' 1 ;"x;y"; WARN', '3\t-\t2026-03-02 08:15:03', '{"n":0},,'];
const DIRECTED = [...log.DIRECTIVES.flatMap(({ sample }) => sample), '#Fields: n level', '2 "warn"'];
/** Both allor and a RegExp take these, and agree on ASCII text. */
const CAPTURING = [
  '(?<n>\\d+):(?<m>\\d+)',
  '^(?<n>[^ ]*) (?<m>.*?)[=:]',
  '(?<n>[a-z]+)=(?:"(?<m>[^"]*)"|[^ ])',
  '\\b(?<n>a|ap|app)(?<m>p*)\\[',
  '(?<n>.)\\k<n>(?=[^0-9])(?<m>x)?',
  '(?<= )(?<n>[^ ]+)$',
];
const PIECES = [
  ...'{}[]<>()",:;=\\|/.+-_ \t\r\n\0%019eTZ',
  '\x1b[1m',
  '\x1b[',
  '\\u',
  'é',
  ' PM',
  ' BST',
  '99999',
  'null',
  ':  ',
  ' - ',
  '""',
  '\ufeff',
];
const ZONES = ['UTC', '-03:30', 'Europe/London', 'Pacific/Apia', null];
const FORMATS = ['%y%m%d %H%M%S', '%e %b %Y %I:%M:%S.%f %p%z', '%s'];
const TESTS = [
  'level>=warn',
  'level~r',
  'level=30',
  'time>=1h',
  'n>1',
  'a.b!=x',
  'a.b~y|é',
  'a',
  'status>=500',
  'message~^a',
  'template!=*',
];

/** @param show Is given each input before it is tried. */
export function rounds(seed, show) {
  let state = seed;
  const random = (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return (state >>> 8) % limit;
  };
  const oneOf = (choices) => choices[random(choices.length)];

  function damaged(samples) {
    let bytes = Buffer.from(oneOf(samples));
    for (let left = random(4); left > 0; left--) {
      const at = random(bytes.length + 1);
      const added = oneOf([
        () => oneOf(PIECES),
        () => oneOf(PIECES).repeat(random(300)),
        () => String(random(10)),
        () => [random(256)],
        () => oneOf(samples).slice(random(30)),
        () => '',
      ])();
      bytes = Buffer.concat([
        bytes.subarray(0, at),
        Buffer.from(added),
        bytes.subarray(at + oneOf([0, 1, 1, 3, 999])),
      ]);
    }
    return bytes;
  }

  /** An error that allor words itself is a right answer. */
  async function orRefuse(work) {
    try {
      await work();
    } catch (error) {
      if (error.name !== 'AllorError') throw error;
    }
  }

  async function readEveryWay(samples, { top = [], kinds = 2, ...options } = {}) {
    const eol = oneOf([10, 10, 0]);
    const kin = Array.from({ length: kinds }, () => oneOf(samples));
    const lines = [...top, ...Array.from({ length: 1 + random(40) }, () => damaged(kin))].map((line) =>
      line.map((byte) => (byte === eol ? 32 : byte)),
    );
    show(Buffer.concat(lines.flatMap((line) => [line, Buffer.of(eol)])));
    const opened = log.openLog(lines, { ...options, eol, tz: oneOf(ZONES) });
    const answers = (reader) => [
      log.timeOf(reader),
      hiddenTimesOf(reader),
      reader.level(),
      reader.inherits(),
      reader.text('a.b'),
      reader.object(),
      reader.effectiveLevel(),
      reader.startsRecord(),
      reader.formatName(),
      reader.text('message'),
      reader.text('template'),
      options.records && opened.longLines.placeOf(reader.line.start),
    ];
    const upwards = [...lines.keys()].reverse().map((index) => answers(opened.line(index)));
    assert.deepEqual(opened.each(answers), upwards.reverse());
    await orRefuse(() => opened.reader.requireTimes());
    await orRefuse(() => opened.select(oneOf(TESTS), oneOf(TESTS)));
    await agreesWithObject(opened, lines);
    return { lines, opened };
  }

  /** A test finds a field just where the line's object has it, so no shortcut decides differently. */
  async function agreesWithObject(opened, lines) {
    const name = oneOf(['n', 'status', 'stream', 'host', 'user', 'msg']);
    const having = [...lines.keys()].filter((index) => Object.hasOwn(opened.line(index).object(), name));
    assert.deepEqual(await opened.select(name), having, name);
    // The sieve goes by the `level` of a torn object even if that stands after the damage.
    const isWhole = (index) => lines[index][0] !== 123 || opened.line(index).fields.hasAny();
    const errors = [...lines.keys()].filter((index) => opened.line(index).effectiveLevel() === 'error');
    assert.deepEqual((await opened.select('level=error')).filter(isWhole), errors.filter(isWhole));
  }

  return {
    formats: () => readEveryWay(FORMATTED, { kinds: 4, records: random(2) === 0 }),
    columns: () =>
      random(2)
        ? readEveryWay(DIRECTED, { kinds: 4 })
        : readEveryWay(ROWS, { top: [damaged(HEADERS)], header: true }),
    captures: async () => {
      const source = oneOf(CAPTURING);
      const { lines, opened } = await readEveryWay([...FORMATTED, ...PAIRS], {
        fields: [source],
        records: random(2) === 0,
      });
      for (const [index, line] of lines.entries()) {
        if (/[^ -~]|std|"log"/.test(line.toString('latin1'))) continue;
        const { captured, fields } = opened.line(index);
        const groups = new RegExp(source).exec(line.toString())?.groups;
        for (const name of captured.names)
          assert.equal(captured.find(name) && fields.text(), groups?.[name], source);
      }
    },
    times: () =>
      readEveryWay([...STAMPED, ...OBJECTS], { format: random(5) === 0 ? oneOf(FORMATS) : undefined }),
    logfmt: async () => {
      await readEveryWay(PAIRS);
      const test = damaged(TESTS);
      show(test);
      await orRefuse(() => log.parseTest(test.toString()));
    },
    JSON: async () => {
      const { lines, opened } = await readEveryWay(OBJECTS);
      for (const [index, line] of lines.entries()) {
        // Colour codes after the object are let through.
        if (line[0] === 123 && !line.includes(27))
          assert.equal(opened.line(index).fields.hasAny(), parses(line));
      }
    },
    T: async () => {
      const text = damaged(random(2) ? WHENS : STAMPED.map((sample) => sample.replace(/ [a-z].*/, '')));
      const format = damaged(FORMATS);
      show(Buffer.concat([text, Buffer.from(' or '), format]));
      const zone = log.parseZone(oneOf(ZONES) ?? undefined);
      const resolve = (timeFormat) => {
        const moment = log.parseWhen(text.toString(), 'T', timeFormat)({ now: log.NOW, zone });
        const written = log.formatMoment(moment, zone);
        if (/^\d/.test(written)) assert.deepEqual(log.parseWhen(written, 'T')({ now: 0, zone }), moment);
      };
      await orRefuse(() => resolve());
      await orRefuse(() => resolve(log.parseTimeFormat(format.toString())));
    },
  };
}

function hiddenTimesOf({ time, memory, line }) {
  const { hasUnreadable, earliest, latest } = time.hidden.read(memory.bytes, line.start, line.end);
  assert.ok(!earliest || log.compareMoments(earliest, latest) <= 0);
  return [hasUnreadable, earliest, latest];
}

function parses(line) {
  try {
    return Boolean(JSON.parse(line.toString()));
  } catch {
    return false;
  }
}
