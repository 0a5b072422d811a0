// The formats of lines, and the fields, level and message that each gives.
const assert = require('node:assert/strict');
const { DIRECTIVES, FORMATS, openLog } = require('../support/log');
const { suite } = require('../support/suite');

const test = suite('formats');

const T = '2026-03-02 08:15:03';
const ACCESS = '192.0.2.1 - - [02/Mar/2026:08:15:03 +0000] "GET /a HTTP/1.1" 503 7 "-" "curl"';
const docker = (text) => JSON.stringify({ log: `${text}\n`, stream: 'stdout', time: '2026-03-02T08:15:03Z' });
const cri = (text) => `2026-03-02T08:15:03.1Z stdout F ${text}`;
const objectsOf = (lines, options) => openLog(lines, options).each((reader) => reader.object());
const levelsOf = (lines, options) => openLog(lines, options).each((reader) => reader.effectiveLevel());

for (const { name, sign, samples } of FORMATS) {
  for (const { line, fields, level = null, message } of samples) {
    test(`${name} is read in ${JSON.stringify(line)}, with either line end`, () => {
      assert.ok(sign === undefined || sign.length === 3);
      for (const end of ['', '\r']) {
        const reader = openLog([line + end]).line(0);
        assert.equal(reader.line.parts()?.format.name, name);
        const texts = Object.entries(reader.object()).map(([key, value]) => [key, String(value)]);
        assert.deepEqual(Object.fromEntries(texts), fields);
        for (const [key, value] of Object.entries(fields)) assert.equal(reader.text(key), value, key);
        assert.equal(reader.level(), level);
        if (message !== undefined) assert.equal(reader.text('message'), message);
      }
    });
  }
}

for (const { format, sample, fields } of DIRECTIVES) {
  test(`${format} names the columns of the rows below its directive`, () => {
    for (const end of ['', '\r']) {
      const lines = sample.map((line) => line + end);
      assert.deepEqual(objectsOf(lines), [{}, fields]);
      assert.equal(openLog(lines).line(1).formatName(), format);
    }
  });
}

test('the latest directive counts, and a line of another format or width is no row', () => {
  const lines = ['1 2', '#Fields: a b', '1 "x y"', '1 2 3', '#Remark: x', '#Fields: b a c', '1\t2 2\t-'];
  assert.deepEqual(objectsOf(lines), [{}, {}, { a: '1', b: 'x y' }, {}, {}, {}, { b: '1', a: '2 2' }]);
  assert.deepEqual(objectsOf(['#Fields: a b c', 'npm ERR! x']), [{}, {}]);
});

test('a header names the columns if it has a tab, a semicolon or a comma', () => {
  const rowOf = (...lines) => objectsOf(lines, { header: true })[1];
  assert.deepEqual(rowOf('id, "a ""b""",c', '1,"x, ""y""",\r'), { id: '1', 'a "b"': 'x, "y"', c: '' });
  assert.deepEqual(rowOf('id;price, net', '1;2,50;extra'), { id: '1', 'price, net': '2,50' });
  assert.deepEqual(rowOf('a,b\tc', '1,2\t-'), { 'a,b': '1,2', c: '-' });
  assert.deepEqual(rowOf('a,b,c', '1,"torn'), { a: '1', b: '"torn' });
  assert.deepEqual(rowOf('one two', '1 2'), {});
});

test('a column gives the level and the message', () => {
  const { line } = openLog(['state,level,msg', 'ALERT,warn,"slow, again"'], { header: true });
  assert.deepEqual([line(1).level(), line(1).text('message')], ['warn', 'slow, again']);
});

test('a wrapper has the fields, level and message of any line inside it', () => {
  for (const sample of [
    ACCESS,
    `Mar  2 08:15:03 lb nginx: ${ACCESS}`,
    '{"level":50,"msg":"é \\"x\\""}',
    `${T} WARN a=1`,
  ]) {
    const { line } = openLog([sample, docker(sample), cri(sample)]);
    const reading = (index) => [line(index).level(), line(index).text('message'), line(index).formatName()];
    for (const index of [1, 2]) {
      const { log, stream, time, ...inside } = line(index).object();
      assert.equal(stream, 'stdout');
      assert.deepEqual(inside, line(0).object());
      assert.deepEqual(reading(index).slice(0, 2), reading(0).slice(0, 2));
    }
  }
});

test("Docker's keys may come in any order, and no shortcut passes over the line inside", async () => {
  const inside = '{"status":503,"level":"error"}\n';
  for (const wrapper of [
    { log: inside, stream: 'stdout' },
    { stream: 'stdout', log: inside },
  ]) {
    const { select } = openLog(['{"status":200}', JSON.stringify(wrapper), JSON.stringify({ log: inside })]);
    for (const text of ['status>=500', 'level=error']) assert.deepEqual(await select(text), [1]);
  }
});

test("a line's own key or pair goes before a format's field, and --fields before both", () => {
  const lines = ['Mar  2 08:15:03 web app[7]: host=db pid=9', docker('{"stream":"x","n":1}')];
  const [syslog, wrapped] = objectsOf(lines);
  assert.deepEqual([syslog.host, syslog.pid, wrapped.stream], ['db', '9', 'stdout']);
  assert.equal(objectsOf(lines, { fields: ['\\[(?<pid>\\d+)'] })[0].pid, '7');
});

test('ordinary lines are in no format', () => {
  const lines = [
    'Mar  2 08:15:03 ERROR db: boom',
    'Mar 02 08:15:03 Installed: curl',
    'Mar  2 08:15:03.120 PST: %SYS-5-X: up',
    '2026-03-02T08:15:03+00:00 INFO server: started',
    '2026-03-02T08:15:03Z user 17 left',
    `${T} starting server: now`,
    `${T} LOGIN:  ann`,
    'npm install failed',
    '192.0.2.1 - - [02/Mar/2026:08:15:03 +0000] "GET / HTTP/1.1" 50',
  ];
  assert.deepEqual(
    openLog(lines).each((reader) => reader.formatName()),
    lines.map(() => undefined),
  );
  assert.equal(levelsOf(lines)[0], 'error');
});

test('a comma that a key follows ends a value, and a test may still name the whole of it', async () => {
  const lines = ['db=shop,user=ann', 'a=1, b="x, y",c=3 d=4,5', 'dn=cn=ann,dc=example', 'a=1,b=2 b=3'];
  assert.deepEqual(objectsOf(lines), [
    { db: 'shop', user: 'ann' },
    { a: '1', b: 'x, y', c: '3', d: '4,5' },
    { dn: 'cn=ann', dc: 'example' },
    { a: '1', b: '3' },
  ]);
  const { select } = openLog(lines);
  for (const [text, wanted] of [
    ['user=ann', [0]],
    ['a<2', [1, 3]],
    ['b=3', [3]],
    ['dn=cn=ann', [2]],
    ['dn=cn=ann,dc=example', [2]],
    ['dn!=cn=ann,dc=example', [0, 1, 3]],
    ['dn~ann$', [2]],
    ['dn~ann,dc', [2]],
  ])
    assert.deepEqual(await select(text), wanted, text);
});

test('of several keys the first with a known level counts, and the first of all is the written one', async () => {
  const lines = [
    '{"level":400,"level_name":"ERROR"}',
    '{"severityText":"ERROR"}',
    '{"@level":"error"}',
    '{"error_severity":"ERROR"}',
    `${T},120 - util.py[ERROR]: x`,
    '{"level":"info","severity":"ERROR"}',
  ];
  const { select } = openLog(lines);
  assert.deepEqual(await select('level=error'), [0, 1, 2, 3, 4]);
  assert.deepEqual(await select('level=400'), [0]);
});

test('an undated line that begins with a level has it, but the name of an exception lowers none', () => {
  const below = [
    'ERROR: boom',
    '[main] DEBUG x',
    'npm ERR! x',
    'Error: boom',
    'a.b.Failure: ERROR: x',
    '  ERROR x',
  ];
  const under = (level) => levelsOf([`${T} ${level} x`, ...below]).slice(1);
  assert.deepEqual(under('INFO'), ['error', 'debug', 'error', 'error', 'info', 'info']);
  assert.deepEqual(under('FATAL'), ['error', 'debug', 'error', 'fatal', 'fatal', 'fatal']);
});

test("PostgreSQL's details have the level above them and start no record, in a container too", () => {
  const texts = ['ERROR:  a', 'DETAIL:  b', 'HINT:  c', 'CONTEXT:  d', 'STATEMENT:  e', 'LOG:  f'];
  for (const wrap of [(text) => text, docker, cri]) {
    const lines = texts.map((text) => wrap(`${T} UTC [7] user=ann,db=shop ${text}`));
    assert.deepEqual(levelsOf(lines), ['error', 'error', 'error', 'error', 'error', 'info']);
    assert.deepEqual(
      openLog(lines).each((reader) => +reader.startsRecord()),
      [1, 0, 0, 0, 0, 1],
    );
  }
});

test('only as a record does a first line without a level take that of the second', () => {
  const lines = [`${T} org.shop.Main start`, 'SEVERE: boom', `${T} org.shop.Main stop`, `${T} WARN next`];
  assert.deepEqual(levelsOf(lines, { records: true }), ['error', 'error', null, 'warn']);
  assert.deepEqual(levelsOf(lines), [null, 'error', null, 'warn']);
});

test('a long line takes time in proportion to its length', async () => {
  const openings = [
    ...FORMATS.flatMap(({ samples }) => samples[0].line.slice(0, 46)),
    '',
    'a=',
    '<1>1 - - - - - ',
  ];
  // Quadratic work on any of these would take minutes.
  for (const filler of [' ', '[', '"', '\\', ',a', ', ', 'a=1,', ':', '- ', '/a', '""']) {
    const lines = openings.map((opening) => opening + filler.repeat(5e4 / filler.length));
    const { select } = openLog(['a,b,c', ...lines], { header: true, fields: ['(?<n>(.|a)*)\\d!'] });
    for (const text of ['absent=1', 'level=trace', 'template=x', 'n=1'])
      assert.deepEqual(await select(text), []);
  }
});

test.run();
