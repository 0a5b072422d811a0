const assert = require('node:assert/strict');
const fs = require('node:fs');
const { becomes, browsing, styleOf } = require('../../support/browsing');
const { withFiles } = require('../../support/served');
const { suite } = require('../../support/suite');

const test = suite('the page: what a row shows');
const it = browsing(test);

/** The parts of each row that can be seen. */
const partsOf = (page) => () =>
  page.locator('.entry .text').evaluateAll((rows) =>
    rows.map((row) =>
      [...row.querySelectorAll(':scope > :not(.head)')]
        .map((part) => part.textContent)
        .filter(Boolean)
        .join('|'),
    ),
  );

it('a quiet command gets a word on buffering, and its end and status are shown in the header and the log', {
  args: ['--', 'sh', '-c', 'until [ -e go ]; do sleep 0.05; done; echo last words; exit 3'],
}, async ({ open, folder }) => {
  const page = await open();
  await page.says('buffer their output when it is not a terminal');
  await page.has('.state', ['Live']);
  fs.writeFileSync(`${folder}/go`, '');
  await page.has('.state', ['Ended with status 3']);
  await page.has('#log :is(.text, .exit)', ['last words', 'sh ended with status 3']);
  await page.isAccessible();
});

const DRAWN = [
  ['10%\r50%\r100%', '100%'],
  ['a long line\r\x1b[2Kdone', 'done'],
  ['abcdef\rXY', 'XYcdef'],
  ['abcdef\rXY\x1b[K', 'XY'],
  ['spin |\b/\b-', 'spin -'],
  ['old\x1b[1Gnew\x1b[6Gx', 'new  x'],
  ['\x1b[31mred begins', 'red begins'],
  ['red goes on', 'red goes on'],
  ['red ends\x1b[0m', 'red ends'],
  ['plain again', 'plain again'],
];
it('a line is shown as a terminal leaves it, colours carry over line ends, and the stored text is in the open record', {
  args: withFiles({ log: '' }),
}, async ({ open, folder }) => {
  const page = await open();
  await page.says('No records yet');
  fs.writeFileSync(`${folder}/log`, DRAWN.map(([written]) => `${written}\n`).join(''));
  const colourOf = (text) => styleOf(page.getByText(text).last(), 'color');
  // First the rows are live, and then they are read from the file.
  for (const step of [() => {}, () => page.reload()]) {
    await step();
    await page.shows(DRAWN.map(([, shown]) => shown));
    const [red, ...others] = await Promise.all(
      ['red begins', 'red goes on', 'red ends', 'plain again'].map(colourOf),
    );
    assert.deepEqual(
      others.map((colour) => colour === red),
      [true, true, false],
    );
  }
  await page.search.fill('100');
  await page.has('.text mark', ['100']);
  await page.locator('.line').click();
  await page.shows(['10%␍50%␍100%']);
  await page.isAccessible();
});

it('a row shows the message, and an access log its fields', {
  args: withFiles({
    'apache.log': ['[Sun Dec 04 04:47:44 2005] [error] mod_jk child in error state 6'],
    'access.log': [
      '192.0.2.1 - - [02/Mar/2026:08:15:03 +0000] "POST /pay?id=7 HTTP/1.1" 502 1500 "-" "curl/8.5"',
    ],
    'docker.log': ['{"log":"cache \\"hot\\" is full\\n","stream":"stderr","time":"2026-03-02T08:15:04Z"}'],
    syslog: ['2026-03-02T08:15:05+00:00 web sshd[42]: Connection closed'],
  }),
}, async ({ open }) => {
  const page = await open();
  await becomes(partsOf(page), [
    'mod_jk child in error state 6',
    '502|POST|/pay?id=7|1.5 kB|192.0.2.1|curl/8.5',
    'cache "hot" is full',
    'sshd[42]|Connection closed',
  ]);
  await page.has('.entry .source', ['apache.log', 'access.log', 'docker.log', 'syslog']);
  await page.isAccessible();
  await page.search.fill('/pay');
  await page.has('mark', ['/pay']);
});

it('a last line without a newline is shown as unfinished, until it is finished', {
  args: (folder) => [...withFiles({ log: 'whole\nhal' })(folder), '-'],
}, async ({ server, open, folder }) => {
  const page = await open();
  await page.has('.entry:has(.unfinished) .text', ['hal']);
  fs.appendFileSync(`${folder}/log`, 'f\n');
  server.stdin.write('10%\r20%');
  await page.shows(['whole', 'half', '20%']);
  await page.has('.entry:has(.unfinished) .text', ['20%']);
  await page.isAccessible();
});

it('under a filter, an unfinished line is not shown', {
  args: (folder) => [...withFiles({ log: 'whole\nSEC' }, '--exclude', 'SECRET')(folder), '-'],
}, async ({ server, open }) => {
  const page = await open();
  await page.shows(['whole']);
  server.write('next');
  await page.shows(['whole', 'next']);
});

const DAYS = [
  '2015-03-01T14:00:00Z a',
  '2015-03-01T16:00:00Z b',
  '2015-03-02T10:00:00Z c',
  '2015-03-03T01:00:00Z d',
];
it('rows have their date, each change of day is marked, and a typed time is in the zone of the rows', {
  args: withFiles({ log: DAYS }),
}, async ({ server, open }) => {
  const page = await open(server.link, { timezoneId: 'Asia/Tokyo' });
  await page.has('#log :is(.day, time)', [
    'Sunday, March 1, 2015',
    '2015-03-01 23:00:00',
    'Monday, March 2, 2015',
    '2015-03-02 01:00:00',
    '2015-03-02 19:00:00',
    'Tuesday, March 3, 2015',
    '2015-03-03 10:00:00',
  ]);
  await page.has('.entry .source', []);
  await page.isAccessible();
  await page.search.fill('time>="2015-03-02 01:00" time<"2015-03-02 19:00"');
  await page.shows([DAYS[1]]);
});

const PAIRS = ['level=error status=500 msg=a', 'level=info status=200 msg=b', 'level=warn status=404 msg=c'];
it('a search that cannot work gets a hint, and the syntax is one click away', {
  args: withFiles({ log: PAIRS }),
}, async ({ open }) => {
  const page = await open();
  await page.search.fill('code>=500');
  await page.says('No record has a field code');
  await page.has('.term', ['level', 'status', 'msg', 'message', 'template']);
  await page.isAccessible();
  await page.button('status').click();
  await page.has('.message', ['a']);
  await page.search.fill('status>=600');
  await page.says('No results');
  await page.has('.advice', []);
  for (const [written, meant, found] of [
    ['level:error', 'level=error', ['a']],
    ['status=200 OR status=404', 'status~^(200|404)$', ['b', 'c']],
    ['error OR warn', 'error|warn', ['a', 'c']],
  ]) {
    await page.search.fill(written);
    await page.button(meant).click();
    await page.has('.message', found);
  }
  await page.button(/Search syntax/).click();
  await page.says('That level, or a graver one');
  await page.isAccessible();
  await page.keyboard.press('Escape');
  await page.getByText('That level, or a graver one').waitFor({ state: 'hidden' });
  assert.equal(await page.search.inputValue(), 'error|warn');
});

test.run();
