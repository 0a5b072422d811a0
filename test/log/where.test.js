const assert = require('node:assert/strict');
const fc = require('fast-check');
const { Engine, openLog, parseTest } = require('../support/log');
const { runs } = require('../support/seeds');
const { suite } = require('../support/suite');

const test = suite('--where');

/** Each row is a test, the lines for which it holds, and those for which it does not. */
for (const [text, kept, dropped] of [
  [
    'status>=500',
    ['{"status":503}', '{"status":"500"}', '{"status":5e2}', 'a status=500.0'],
    [
      '{"a":{"status":503}}',
      '{"status":99}',
      '{"msg":"\\"status\\":503"}',
      '{"status":503',
      '{"status":"5xx"}',
      '{"status":[503]}',
    ],
  ],
  [
    'user.name == ann',
    ['{"user":{"name":"\\u0061nn"}}', '{"user.name":"ann"}', 'x user.name="ann" y=1'],
    ['{"user":"ann"}', '{"user.name":"bo","user":{"name":"ann"}}', '{"user":{"name":"ann"},"user":1}'],
  ],
  ['a.b.c=1', ['{"a":{"b.c":1}}', '{"a.b":{"c":1}}', '{"a.b":{},"a":{"b":{"c":1}}}'], ['{"a":[{"b.c":1}]}']],
  ['id=9007199254740993', ['{"id":9007199254740993}', 'id=09007199254740993'], ['{"id":9007199254740992}']],
  ['n<-0.5', ['n=-1', 'n=-0.50000000000000000001'], ['n=-.5', 'n=0', 'n=-', 'n=', 'n=-1x']],
  ['v=1.10', ['{"v":1.1}', '{"v":"1.1"}', '{"v":11e-1}'], ['{"v":1.11}']],
  ['v="1.10"', ['{"v":"1.10"}', '{"v":1.10}'], ['{"v":"1.1"}']],
  ['ok=true', ['{"ok":true}', 'ok=true'], ['{"ok":1}', '{"ok":True}']],
  ['a=""', ['{"a":""}', 'a= b=1', 'a=""'], ['{"a":null}', 'b=1']],
  ['a!=1', ['{"a":2}', '{}', 'plain', ''], ['{"a":1}', '{"a":1}\r']],
  [
    'error',
    ['{"error":null}', 'x error=', 'web-1  | {"error":{}}', '[{main}] {"error":1}'],
    [
      'error',
      'x "a error=1"',
      '/a?error=1',
      '{"a":"x error=1 y',
      'web | {"a":{"error":1}',
      'error="open',
      '{"error":1} x',
    ],
  ],
  [
    'a=1',
    [
      'a=1 a=2',
      '{"a":2,"a":1}',
      'a=1 body={"a":2}',
      'a=1 msg="got {"',
      '\x1b[36ma\x1b[0m=1',
      'app.INFO: x {"a":1} []',
    ],
    ['a=2 a=1', '{"a":1,"a":2}'],
  ],
  [
    'msg~^time.*out$',
    ['{"msg":"timed out"}', '{"msg":"a\\ntime\\u0020out\\nb"}', 'msg="time \\"x\\" out"'],
    ['{"msg":"a timeout"}', '{"a":"timeout"}', '{"msg":"time\\nout"}'],
  ],
  ['msg!~é', ['{"msg":"e"}', '{}', '{"msg":""}'], ['{"msg":"\\u00e9\\n\\u00e9"}', 'msg=é']],
]) {
  test(`${text} holds for the right lines`, async () => {
    const lines = [...dropped, ...kept, ...dropped];
    assert.deepEqual(
      (await openLog(lines).select(text)).map((index) => lines[index]),
      kept,
    );
  });
}

test('where lines end in NUL, a line feed is white space', async () => {
  const { select } = openLog(['{"a":\n"x\\ny"}\n', '{"a":"x\ny"}', 'b=1\na=x'], { eol: 0 });
  assert.deepEqual([await select('a'), await select('a~^x.y$')], [[0, 2], [0]]);
});

test('every test has to hold, and only so many lines are given', async () => {
  const { where, all, numbers } = openLog([
    'a=1 b=x c=y',
    'a=2 b=x c=y',
    'a=2 b=z c=y',
    'a=2 b=x',
    'a=3 b=x c=y',
  ]);
  assert.deepEqual(numbers(await where('a>1', 'b~x', 'c~y').select(all)), [1, 4]);
  assert.deepEqual(numbers(await where('a>1', 'b~x').select(all, 1)), [1]);
  assert.deepEqual(numbers(await where('a>1').select(all, 2)), [1, 2]);
});

test('a test that is not well formed is refused', () => {
  for (const text of [
    '',
    '=1',
    'user=',
    'user != ',
    'msg~',
    'status>=many',
    'a>"1"',
    'level>loud',
    'time>7',
    'a=>1',
    '!a',
    'a b',
  ]) {
    assert.throws(() => parseTest(text), { code: 'USAGE', message: /^--where: '/ }, text);
  }
});

test('there may be more names than the table holds', () => {
  const record = Object.fromEntries(Array.from({ length: 600 }, (_, index) => [`k${index}`, { in: index }]));
  const { line } = openLog([JSON.stringify(record), 'k599.in=7'], { engine: new Engine() });
  for (let index = 0; index < 600; index++) assert.equal(line(0).text(`k${index}.in`), String(index));
  assert.equal(line(1).text('k599.in'), '7');
});

test('nesting 100,000 deep, long lines and many braces are read in one pass', async () => {
  const deep = `${'{"a":['.repeat(100_000)}1${']}'.repeat(100_000)}`;
  const lines = [
    `{"a":${deep},"n":1}`,
    `{"a":${deep.replace('1]', '1}')},"n":1}`,
    `{"m":"${'\\n'.repeat(2 << 20)}end","n":1}`,
    `x ${'{"a":'.repeat(1 << 20)}`,
    `x ${'{"a":1} '.repeat(1 << 19)}${'a=1 \\" '.repeat(1 << 19)} n=1`,
  ];
  const { select, line } = openLog(lines, { engine: new Engine() });
  assert.deepEqual(await select('n=1'), [0, 2, 4]);
  assert.deepEqual(await select('m~^$', 'm~end'), [2]);
  assert.equal(JSON.parse(JSON.stringify(line(0).object())).n, 1);
});

test('the object of all fields is safe to pass on', () => {
  const lines = [
    'x {"__proto__":{"a":1},"id":9007199254740993,"s":"9007199254740993 {","f":0.12345678901234567}',
    '__proto__=1 a="b\\tc" a=2',
    'plain',
  ];
  const objects = openLog(lines).each((reader) => reader.object());
  assert.deepEqual(objects.map(JSON.stringify), [
    '{"__proto__":{"a":1},"id":"9007199254740993","s":"9007199254740993 {","f":0.12345678901234566}',
    '{"__proto__":"1","a":"b\\tc"}',
    '{}',
  ]);
  for (const object of objects) assert.equal(Object.getPrototypeOf(object), Object.prototype);
});

const KEYS = ['"a"', '"b"', '"a.b"', '"\\u0061"', '"é"', '""'];
const SCALARS = [
  '1',
  '-0',
  '1.0',
  '10e-1',
  '2',
  '-3.5E+2',
  'true',
  'false',
  'null',
  '"1"',
  '"x"',
  '"\\u0078"',
  '""',
  '"\\ud83d\\ude00\\ud83d"',
  '"\\"a\\":1\\\\"',
  '"a=1 {"',
];
const spaced = (arbitrary) =>
  fc
    .tuple(fc.constantFrom('', '', ' ', '\t\r'), arbitrary, fc.constantFrom('', '', ' '))
    .map((parts) => parts.join(''));
const { object: objectText } = fc.letrec((tie) => ({
  value: spaced(fc.oneof({ maxDepth: 4 }, fc.constantFrom(...SCALARS), tie('object'), tie('array'))),
  array: fc.array(tie('value'), { maxLength: 3 }).map((items) => `[${items}]`),
  object: fc
    .array(fc.tuple(spaced(fc.constantFrom(...KEYS)), tie('value')), { maxLength: 4 })
    .map((members) => `{${members.map((member) => member.join(':'))}}`),
}));
const damage = fc.tuple(
  fc.nat(),
  fc.constantFrom(0, 1, 1, 999),
  fc.constantFrom('', '', ...'{}[]",:\\0e.-u \x01'),
);
const jsonLine = fc.tuple(objectText, fc.array(damage, { maxLength: 2 })).map(([text, damages]) =>
  damages.reduce((line, [place, removed, added]) => {
    const at = 1 + (place % line.length);
    return line.slice(0, at) + added + line.slice(at + removed);
  }, text),
);

function parsed(line) {
  try {
    return JSON.parse(line);
  } catch {
    return {};
  }
}

function valueAt(object, name) {
  const [first, second] = name.split('.');
  return name in object || !second ? object[name] : object[first]?.[second];
}

test('fields agree with JSON.parse on random and damaged JSON', async () => {
  const property = fc.asyncProperty(fc.array(jsonLine, { minLength: 20, maxLength: 40 }), async (lines) => {
    const { select, each } = openLog(lines);
    const objects = lines.map(parsed);
    const isPlain = (line) => !/\d{16}/.test(line);
    for (const [index, object] of each((reader) => reader.object()).entries()) {
      if (isPlain(lines[index])) assert.deepEqual(object, objects[index]);
    }
    for (const name of ['a', 'a.b', 'b.é']) {
      const values = objects.map((object) => valueAt(object, name));
      const those = (holds) => [...values.keys()].filter((index) => holds(values[index]));
      const number = (value) =>
        typeof value === 'number' || (typeof value === 'string' && /^-?[\d.]+(e\d+)?$/.test(value))
          ? Number(value)
          : Number.NaN;
      assert.deepEqual(
        await select(name),
        those((value) => value !== undefined),
      );
      assert.deepEqual(
        await select(`${name}=1`),
        those((value) => number(value) === 1),
      );
      assert.deepEqual(
        await select(`${name}<2`),
        those((value) => number(value) < 2),
      );
      assert.deepEqual(
        await select(`${name}!=x`),
        those((value) => value !== 'x'),
      );
      assert.deepEqual(
        await select(`${name}=null`),
        those((value) => value === null),
      );
      assert.deepEqual(
        await select(`${name}~^x$`),
        those((value) => value === 'x'),
      );
      for (const [index, text] of each((reader) => reader.text(name)).entries()) {
        if (typeof values[index] === 'string') assert.equal(text, values[index].toWellFormed());
      }
    }
  });
  await fc.assert(property, runs(200));
});

test.run();
