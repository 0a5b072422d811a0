const assert = require('node:assert/strict');
const fs = require('node:fs');
const { becomes, browsing, styleOf } = require('../../support/browsing');
const { numbers } = require('../../support/receiver');
const { suite } = require('../../support/suite');

const test = suite('the page: the log');
const it = browsing(test);

const clipboardOf = (page) => () => page.evaluate(() => navigator.clipboard.readText());

it('a record comes live, with its time, level and colours', {}, async ({ server, open }) => {
  const page = await open();
  await page.says('No records yet');
  await page.isAccessible();
  const stamp = new Date(Date.now() - 600_000).toISOString();
  server.write(`${stamp} WARN 磁盘 \x1b[32mgreen\x1b[0m \x1b]0;title\x07\x1b[1;38;5;196mred\x1b[0m \x07`);
  await page.shows([`${stamp} WARN 磁盘 green red ␇`]);
  // With one source, its name takes no column.
  await page.has('.entry :is(.level, .source)', ['warn']);
  // The page has the time from the server's last status, which may be older than the stamp.
  await page.says(/^1\dm ago$/);
  assert.equal(
    await page.locator('time').getAttribute('title'),
    `${stamp.replace('T', ' ').slice(0, -1)} +00:00`,
  );
  const colours = ['green', 'red', '磁盘'].map((text) => styleOf(page.getByText(text).last(), 'color'));
  assert.equal(new Set(await Promise.all(colours)).size, 3);
});

it('a trace folds, a record opens to its fields, and a field filters', { args: ['--records'] }, async ({
  server,
  open,
}) => {
  const lines = ['{"level":"error","msg":"no luck","user":{"name":"a \\"b\\""}}', '  at one', '  at two'];
  server.write([...lines, '{"level":"info","msg":"fine","user":{"name":"a"}}', 'plain']);
  const page = await open();
  await page.has('.message', ['no luck', 'fine']);
  assert.equal(await page.getByText('at one').count(), 0);
  await page.getByText('+2 lines').click();
  await page.has('.trace-lines', ['  at one\n  at two']);
  await page.has('.fields dt', ['time', 'level', 'source', 'msg', 'user.name']);
  await page.button('Copy').click();
  await becomes(clipboardOf(page), lines.join('\n'));
  await page.button('a "b"').click();
  await page.has('.message', ['no luck']);
  assert.equal(await page.search.inputValue(), 'user.name="a \\"b\\""');
  await page.search.fill('two');
  await page.has('.excerpt mark', ['two']);
});

it('markup in a log stays text', { args: ['--manage', '--alert', 'by=who'] }, async ({ server, open }) => {
  const lines = [
    '<script>window.hit = 1</script>',
    '<img src=x onerror="window.hit = 1">',
    '<a href="javascript:window.hit = 1">here</a> javascript:window.hit=1',
    '\x1b]8;;javascript:window.hit=1\x07\x1b[31m<b>link</b>\x1b]8;;\x07',
    '{"who":"<img src=x onerror=window.hit=1>","<script>":"javascript:window.hit=1"}',
  ];
  server.write(lines);
  const page = await open();
  await page.shows(lines.with(3, '<b>link</b>'));
  const isInert = async () => {
    assert.equal(await page.locator('.body :is(script, img, a, iframe, .entry b)').count(), 0);
    assert.equal(await page.evaluate(() => window.hit), undefined);
  };
  await page.search.fill('<');
  await page.locator('mark').first().waitFor();
  await page.locator('.line').last().click();
  await page.button(/Alerts/).click();
  await page.locator('.panel').getByText('<img src=x').first().waitFor();
  await isInert();
  await page.button('Rules').click();
  await page.button('Add a rule').click();
  await page.locator('.preview').getByText(lines[0]).waitFor();
  await isInert();
});

it('the download has the whole view, not only what was drawn', {}, async ({ server, open }) => {
  server.write(numbers(3000));
  await server.holds(3000);
  const page = await open(`${server.link}&q=1`);
  await page.says('2991');
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.button('Download the view').click(),
  ]);
  const expected = numbers(3000).filter((each) => each.includes('1'));
  assert.equal(fs.readFileSync(await download.path(), 'utf8'), `${expected.join('\n')}\n`);
});

test.run();
