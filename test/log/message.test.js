// The fields `message` and `template`.
const assert = require('node:assert/strict');
const { openLog, templateOf } = require('../support/log');
const { suite } = require('../support/suite');

const test = suite('message and template');

const T = '2026-03-02 08:15:03';

test('the message is what follows the stamp and the level, or the value of its key', () => {
  for (const [line, message] of [
    [`${T} INFO user left`, 'user left'],
    [`${T},120 - shop - INFO - -5 degrees\r`, '-5 degrees'],
    [`${T} | SUCCESS | done`, 'SUCCESS | done'],
    [`INFO  [main] ${T} ready`, 'ready'],
    [`\x1b[2m${T}\x1b[0m \x1b[32mINFO\x1b[0m started`, 'started'],
    ['[Sun Dec 04 04:47:44 2005] [error] child failed', 'child failed'],
    ['[2026-03-02T08:15:03,120][INFO ][node] started', '[node] started'],
    ['I, [2026-03-02T08:15:03.120931 #71]  INFO -- : Completed', 'Completed'],
    ['26/03/02 08:15:03 INFO Executor: started', 'Executor: started'],
    ['ERROR: boom', 'boom'],
    ['a.b.Failure: ERROR: boom', 'a.b.Failure: ERROR: boom'],
    ['\tat frame', 'at frame'],
    ['level=info msg="a \\"b\\"" n=1', 'a "b"'],
    ['{"msg":"b","message":"a"}', 'a'],
    ['{"n":1}', '{"n":1}'],
    [T, ''],
    ['', ''],
  ])
    assert.equal(openLog([line]).line(0).text('message'), message, line);
});

test('message and template are no fields of the object, and do not count as present', async () => {
  const { select, line } = openLog([
    `${T} ERROR job 7`,
    'trace',
    '{"template":"own","message":"a"}',
    '{"msg":"job 8"}',
  ]);
  assert.deepEqual(line(0).object(), {});
  assert.deepEqual(await select('message'), [2]);
  assert.deepEqual(await select('template'), [2]);
  assert.deepEqual(await select('template="job *"'), [0, 3]);
  assert.deepEqual(await select('template=own'), [2]);
  assert.deepEqual(await select('message~^trace', 'level=error'), [1]);
});

test('messages that differ in their variable parts have one template', () => {
  for (const [template, ...messages] of [
    ['user * left', 'user 17 left', 'user  4096 left ', 'user \x1b[1m-1.5\x1b[0m left'],
    ['to * failed.', 'to 192.0.2.1:80 failed.', 'to db.shop.example failed.', 'to fe80::a:ff failed.'],
    ['job *: done', 'job 5f0c-11ee-8c99: done', 'job deadbeefcafe: done', 'job ann@shop.example: done'],
    ['open "*"', 'open "/tmp/a.txt"', 'open "a/b/c"', 'open "C:\\Logs\\a"', 'open "https://a.example/?b=c"'],
    ['GET * ok', 'GET /a ok', 'GET /a?b=c&d=e ok'],
    ['delete * now', 'delete b_1 now', 'delete b_1 b_2, b_3 now'],
    ['sent * in *', 'sent 12 bytes in <1 sec', 'sent 2048 bytes (2 KB) in 00:02'],
    ['due *', 'due Fri Jun 19 07:07:00 UTC 2026', 'due 2026-03-02 8:15 PM'],
    ['invalid user * from *', 'invalid user ann from 192.0.2.1', 'invalid user bo from web-1'],
    ['status=* ms=* user=* ok=*', 'status=504 ms=9 user=ann ok=true', 'status=200 ms=12 user=bo ok=false'],
  ])
    for (const message of messages) assert.equal(templateOf(message), template);
});

test('the words that tell one event from another stay', () => {
  for (const message of [
    'java.io.IOException: I/O error',
    'state=failed user left',
    'log.dir.name=x',
    'Größe: ...',
  ])
    assert.equal(templateOf(message), message);
  assert.equal(templateOf('200 POST'), '* POST');
});

test.run();
