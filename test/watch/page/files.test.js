const assert = require('node:assert/strict');
const fs = require('node:fs');
const { becomes, browsing, inSight } = require('../../support/browsing');
const { numbers } = require('../../support/receiver');
const { until, withFiles } = require('../../support/served');
const { suite } = require('../../support/suite');

const test = suite('the page: whole files');
const it = browsing(test);

const stamp = (second) => new Date(Date.parse('2026-03-02T08:00:00Z') + second * 1000).toISOString();
/** The disk fails from record 9,000 on, and two other errors come earlier. */
const lineOf = (each) => {
  const said =
    each >= 9000 && each % 100 === 0
      ? `ERROR disk ${each} is full`
      : each % 4000 === 0
        ? `ERROR job ${each} timed out`
        : `INFO request ${each} served user=${each % 3 ? 'ann' : 'bob'}`;
  return `${stamp(each)} ${said}`;
};
const LINES = numbers(12_000).map(lineOf);
const args = withFiles({ 'app.log': LINES });
const sees = (page, number) => until(async () => (await inSight(page)).includes(lineOf(number)));
const scroll = (page, pixels) => page.locator('#log').evaluate((log, by) => log.scrollBy(0, by), pixels);

async function assertInOrder(page) {
  const texts = await inSight(page);
  const first = LINES.indexOf(texts[0]);
  assert.deepEqual(texts, LINES.slice(first, first + texts.length));
  return first + 1;
}

it('a search finds the first line, Enter leads to it, and leaving the search keeps it in view', {
  args,
}, async ({ open }) => {
  const page = await open();
  await page.has('.figures dd', ['12,000', '0', '33']);
  for (const [key, number] of [
    ['Enter', 1],
    ['ArrowDown', 5003],
  ]) {
    await page.search.fill(`"request ${number} "`);
    await page.search.press(key);
    await page.has('.selected:focus-within .text', [lineOf(number)]);
    await page.has('.matches', ['1 found']);
    await page.keyboard.press('Escape');
    await sees(page, number + 1);
    await page.has('.selected .text', [lineOf(number)]);
    await sees(page, number);
  }
  await page.isAccessible();
});

const SLOW_FILTER = `import fs from 'node:fs';
  const wait = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
  const test = ({ text }) => { if (/request 1?\\d{0,3} /.test(text) && !fs.existsSync('hurry')) wait(); return true; };
  export default { filters: { slow: () => test } };`;

it('the newest hits come first, while a bar and a running count show the rest', {
  args: (folder) =>
    withFiles({ 'slow.mjs': SLOW_FILTER })(folder) && [
      ...args(folder),
      '--plugin',
      './slow.mjs',
      '--filter',
      'slow',
    ],
}, async ({ server, open, folder }) => {
  const page = await open(`${server.link}&q=served`);
  await sees(page, 11_999);
  await page.says(/^[1-9][\d,]* found so far$/);
  await page.getByRole('progressbar').waitFor();
  fs.writeFileSync(`${folder}/hurry`, '');
  await page.has('.matches', ['11,967 found']);
  await page.has('progress', []);
});

it('scrolling goes on into the file both ways, and Home and End go to its ends', { args }, async ({
  open,
}) => {
  const page = await open();
  await sees(page, 12_000);
  // That is further than the page keeps rows, so it has to fetch the lower ones again.
  await until(async () => {
    await scroll(page, -50_000);
    return (await assertInOrder(page)) < 6500 && (await inSight(page)).length > 0;
  });
  await until(async () => {
    await scroll(page, 30_000);
    await assertInOrder(page);
    return (await inSight(page)).includes(lineOf(12_000));
  });
  await page.keyboard.press('Home');
  await sees(page, 1);
  await page.says('Start of the log');
  await page.isAccessible();
  await page.keyboard.press('End');
  await sees(page, 12_000);
  await page.has('.state', ['Live']);
});

it('the histogram follows the search over the time of the whole log, and a period goes to that time', {
  args,
}, async ({ open }) => {
  const page = await open();
  await page.has('.figures dd', ['12,000', '0', '33']);
  const { x, y, width } = await page.locator('.u-over').boundingBox();
  await page.mouse.click(x + width * 0.105, y + 20);
  await page.button('Mar 2, 08:20 – 08:22').waitFor();
  await becomes(async () => (await inSight(page))[0], lineOf(1200));
  await page.has('.matches', ['120 found']);
  await page.button('Mar 2, 08:20 – 08:22').click();
  await page.has('.matches', []);
  await until(async () => (await page.locator('.selected').count()) > 0);
  await sees(page, 1205);
  await page.search.fill('disk');
  await page.has('.figures dd', ['31', '0', '31']);
  const firstBar = (canvas) => {
    const { data } = canvas.getContext('2d').getImageData(0, 40, canvas.width, 1);
    return Math.round(
      (100 * new Uint32Array(data.buffer).findIndex((pixel) => pixel >>> 24 === 255)) / canvas.width,
    );
  };
  await becomes(() => page.locator('canvas').evaluate(firstBar), 74);
});

it('a hit opens among the lines of its own source, and goes back to the hits', {
  args: withFiles({ 'app.log': LINES, 'other.log': [`${stamp(4000.5)} INFO elsewhere`] }),
}, async ({ server, open }) => {
  const page = await open(`${server.link}&q=timed`);
  await page.shows([4000, 8000].map(lineOf));
  await page.locator('.entry').first().hover();
  await page.button('Context').click();
  await sees(page, 3995);
  await sees(page, 4005);
  await assertInOrder(page);
  await page.has('.selected .text', [lineOf(4000)]);
  await page.says('every line of app.log');
  await page.isAccessible();
  await page.button('Back to the hits').click();
  await page.shows([4000, 8000].map(lineOf));
  await page.has('.selected .text', [lineOf(4000)]);
  await page.keyboard.press('Escape');
  await page.says('elsewhere');
});

it('a link opens its record in context for whoever has the token, or says that it is gone', { args }, async ({
  server,
  open,
  folder,
}) => {
  const page = await open();
  await sees(page, 12_000);
  fs.appendFileSync(`${folder}/app.log`, `${lineOf(12_001)}\n`);
  await page.getByText('request 12001').click();
  await page.button('Copy link').click();
  await page.says('Copied');
  const link = await page.evaluate(() => navigator.clipboard.readText());
  assert.ok(!link.includes(server.token));
  fs.writeFileSync(`${folder}/app.log`, `${[...LINES.slice(500), lineOf(12_001)].join('\n')}\n`);
  const colleague = await open(link);
  await colleague.getByLabel('Token or link').fill(server.token);
  await colleague.keyboard.press('Enter');
  await colleague.has('.selected .text', [lineOf(12_001)]);
  await sees(colleague, 11_999);
  fs.writeFileSync(`${folder}/app.log`, 'anew\n');
  await colleague.reload();
  await colleague.says('That record is no longer there');
  await colleague.says('anew');
  await colleague.isAccessible();
});

it('after a rotation the rows stay, and the top says why there are no more', { args }, async ({
  open,
  folder,
}) => {
  const page = await open();
  await page.has('.figures dd', ['12,000', '0', '33']);
  fs.renameSync(`${folder}/app.log`, `${folder}/app.log.1`);
  fs.writeFileSync(`${folder}/app.log`, `${lineOf(12_001)}\n`);
  await sees(page, 12_001);
  await scroll(page, -1e6);
  await page.says('The earlier records have been rotated or trimmed away');
  await sees(page, 11_901);
  fs.appendFileSync(`${folder}/app.log`, `${lineOf(12_002)}\n`);
  await page.says('1 waiting');
});

it('the most frequent errors are one click away, and a click on a value filters by it', { args }, async ({
  open,
}) => {
  const page = await open();
  await page.button('33').click();
  await page.has('.top li', ['disk * is full 31', 'job * timed out 2']);
  await page.isAccessible();
  await page.button('job * timed out 2').click();
  await page.shows([4000, 8000].map(lineOf));
  assert.equal(await page.search.inputValue(), 'template="job * timed out"');
  // The other values stay, so that one error after another can be looked at.
  await page.button('disk * is full 31').click();
  await page.has('.top [aria-pressed=true] .value', ['disk * is full']);
  await page.has('.matches', ['31 found']);
  await page.button('Reset').click();
  await sees(page, 12_000);
  await page.getByLabel('Field').selectOption('user');
  await page.has('.top li', ['ann 7,978', 'bob 3,989']);
});

it('the download has all the hits of the file, and a pipe is said to be searched as far as it is held', {
  args: (folder) => [...args(folder), '-'],
}, async ({ server, open }) => {
  server.write('piped');
  await server.holds(1001);
  const page = await open(`${server.link}&q=bob`);
  await page.says('Pipes and commands are searched as far as they are held');
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.button('Download the view').click(),
  ]);
  assert.equal(
    fs.readFileSync(await download.path(), 'utf8'),
    `${LINES.filter((line) => line.includes('bob')).join('\n')}\n`,
  );
});

test.run();
