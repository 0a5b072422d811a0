const assert = require('node:assert/strict');
const { heritageOf, openLog } = require('../support/log');
const { suite } = require('../support/suite');

const test = suite('levels');
const T = '2026-03-02 08:15:03';
const levelsOf = (lines) => openLog(lines).each((reader) => reader.level());

/** These hold for a line among others that teach nothing. */
const LINES = {
  trace: [`[${T},612] TRACE [Controller 0]: x`, `${T} FINEST x`, '{"level":10}', `${T} +00:00 [VRB] x`],
  debug: [`${T} UTC [7] DEBUG2:  x`, '<15>Mar  2 08:15:03 web app: x', '1:M 02 Mar 2026 08:15:03.984 . x'],
  info: [
    `${T} INFO ERROR level=error`,
    `${T} UTC [7] LOG:  x`,
    `${T}, Info                  CBS    x`,
    `INFO  [main] ${T},120 x`,
    '{"@t":"2026-03-02T08:15:03Z","@m":"x"}',
    '{"@l":"Information"}',
    '{"req":{"level":"error"},"level":"info"}',
    'I, [2026-03-02T08:15:03.120931 #71]  INFO -- : x',
  ],
  notice: [
    '1:M 02 Mar 2026 08:15:03.984 * x',
    `${T} 0 [Note] x`,
    '{"PRIORITY":"5"}',
    '[02-Mar-2026 08:15:03] NOTICE: x',
  ],
  warn: [
    `${T},747 - WARN  [Peer[id=1]/0:0@774] - x`,
    `${T},120 - shop - WARNING - x`,
    `${T}.008 25746 WARNING nova.compute [-] x`,
    `${T} \x1b[33mwarn\x1b[39m x`,
    `${T}\twarn\tmain.go:7\tx`,
    '[2026-03-02T08:15:03,120][WARN ][o.e.n.Node] x',
    'W0302 08:15:03.619632 1 a.go:7] x',
    'WARNING:root:x',
    '{"t":{"$date":"2026-03-02T08:15:03Z"},"s":"W"}',
    '{"log":{"level":"Warning"}}',
    '{"levelname":"\\u0057ARNING"}',
    'lvl=warn msg=x',
    'Mar  2 08:15:03 web dockerd[7]: time="2026-03-02T08:15:03Z" level=warning msg=x',
  ],
  error: [
    '2026/03/02 08:15:03 [error] 7#7: x',
    '[Mon Mar 02 08:15:03.511569 2026] [core:error] [pid 7] x',
    `[${T}] production.ERROR: x`,
    `${T} UTC [7] ann@shop ERROR:  x`,
    `${T}.120 | ERROR    | main:run:7 - x`,
    `${T} [main] ERROR org.shop.Main - x`,
    '02-Mar-2026 08:15:03.577 SEVERE [main] x',
    '<11>1 2026-03-02T08:15:03Z web app - - - x',
    '<14>Mar  2 08:15:03 web app: {"level":"error"}',
    '2026-03-02T08:15:03Z stderr F E0302 08:15:03.619632 1 a.go:7] x',
    '2026.03.02 08:15:03.120931 [ 71 ] {} <Error> x',
    '[ERROR] x',
    `ERROR | ${T} | x`,
    `[${T},120: ERROR/MainProcess] x`,
    '{"severity":"ERR"}',
    'debug-1  | {"level":50}',
    '{"__REALTIME_TIMESTAMP":"1772439303120931","PRIORITY":"3"}',
  ],
  fatal: [
    '2026/03/02 08:15:03 [crit] 7#7: x',
    `${T} UTC [7] PANIC:  x`,
    '{"level":60}',
    '{"log.level":"CRITICAL"}',
  ],
  null: [
    `${T} user saw an ERROR page`,
    `${T} Result: ERROR`,
    `${T} error reading the file`,
    `${T} I think so`,
    `${T} ERRORS: 0`,
    `${T} "ERROR" was typed`,
    '2026-03-02T08:15:03Z stdout F x',
    'Mar  2 08:15:03 web app[7]: no ERROR here',
    'Mar  2 08:15:03 web app[7]: error reading the file',
    '192.0.2.1 - - [02/Mar/2026:08:15:03 +0000] "GET /ERROR HTTP/1.1"',
    'Error reading the file',
    '\tERROR x',
    '{"msg":"level=error","a":{"level":"error"}}',
    '{"level":"error","msg":"tor',
    '{"level":3}',
    '{"level":"errors"}',
  ],
};

for (const [level, lines] of Object.entries(LINES)) {
  for (const line of lines) {
    test(`the level is ${level} in ${JSON.stringify(line)}`, () => {
      assert.equal(String(levelsOf([line, `${T} started`, `${T} started`])[0]), level);
    });
  }
}

test('a bare word or letter, or a level after a name, counts where most lines have one', () => {
  for (const heads of [
    [`${T} info`, `${T} error`],
    [`${T} shop INFO`, `${T} db ERROR`],
    ['03-02 08:15:03.811  1702  2395 I Tag:', '03-02 08:15:03.811 E/Tag( 7):'],
    ['2026-03-02T08:15:03.120+0000 I  NETWORK', '2026-03-02T08:15:03.120+0000 E  STORAGE'],
  ]) {
    assert.deepEqual(levelsOf([...heads, ...heads].map((head) => `${head} x`)), [
      'info',
      'error',
      'info',
      'error',
    ]);
  }
});

test('a level in a test is ordered, and another word or a number compares with what is written', async () => {
  const { select } = openLog([
    '{"level":30}',
    `${T} SUBDEBUG x`,
    '  more',
    `${T} WARNING x`,
    '{"level":"Err"}',
    '{"a":1}',
  ]);
  assert.deepEqual(await select('level>=Warn'), [3, 4]);
  assert.deepEqual(await select('level=info'), [0]);
  assert.deepEqual(await select('level!=error'), [0, 1, 2, 3, 5]);
  assert.deepEqual(await select('level=SUBDEBUG'), [1, 2]);
  assert.deepEqual(await select('level>=30'), [0]);
  assert.deepEqual(await select('level~DEBUG|ING'), [1, 2, 3]);
  assert.deepEqual(await select('level'), [0, 1, 2, 3, 4]);
});

test("only the record's own level decides, wherever else the name occurs", async () => {
  const kept = [
    '{"a":{"level":"info"},"severity":"error"}',
    '{"sublevel":"info","lvl":"error"}',
    '{"a\\"level":"info","lvl":"error"}',
    '{"level":"info","level":"error"}',
    '{"level":"info","le\\u0076el":"error"}',
    '{"level" : "error"}',
  ];
  const dropped = [
    '{"a":{"level":"error"}}',
    '{"level":"error","level":"info"}',
    '{"level":"info","lvl":"error"}',
  ];
  assert.deepEqual(await openLog([...kept, ...dropped]).select('level=error'), [...kept.keys()]);
});

test('a torn record that gives a level does not take the level of the line above', async () => {
  const { select } = openLog([`${T} ERROR x`, '{"level":"info","msg":"tor', '{"lev']);
  assert.deepEqual([await select('level=error'), await select('level!=error')], [[0, 2], [1]]);
});

test('an undated line without fields has the time and level of the dated line above', async () => {
  const lines = [
    'ERROR above all dates',
    '2026-03-02 10:00:00 ERROR failed',
    'Traceback:',
    '    get(url, timeout=5)',
    '{"note":1}',
    'Warning: still the trace',
    '2026-03-03 10:00:00 INFO fine',
    'more',
  ];
  const { reader, where, stretch, numbers } = openLog(lines);
  for (const [text, wanted] of [
    ['level=error', [0, 1, 2, 3, 5]],
    ['time>=2026-03-03', [6, 7]],
    ['time<2026-03-03', [1, 2, 3, 5]],
    ['time', [1, 2, 3, 5, 6, 7]],
  ]) {
    const selector = where(text);
    for (let split = 0; split <= lines.length; split++) {
      const [top, bottom] = [stretch(0, split), stretch(split, lines.length)];
      reader.enter({ lines: top });
      const first = numbers(await selector.select(top));
      reader.enter({ lines: bottom, heritage: heritageOf(reader, top) });
      assert.deepEqual([...first, ...numbers(await selector.select(bottom))], wanted, text);
    }
  }
});

test.run();
