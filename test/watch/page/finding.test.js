const assert = require('node:assert/strict');
const fs = require('node:fs');
const { becomes, browsing } = require('../../support/browsing');
const { until } = require('../../support/served');
const { suite } = require('../../support/suite');

const test = suite('the page: finding and figures');
const it = browsing(test);

const LINES = [
  '2026-03-02T08:00:00Z INFO started status=200',
  '2026-03-02T08:00:30Z WARN slow Request status=200',
  '2026-03-02T08:01:00Z ERROR request failed status=503',
  '2026-03-02T08:01:39Z FATAL gone',
];
const args = (folder) => {
  for (const [name, parity] of [
    ['a.log', 0],
    ['b.log', 1],
  ])
    fs.writeFileSync(
      `${folder}/${name}`,
      LINES.flatMap((line, index) => (index % 2 === parity ? `${line}\n` : [])).join(''),
    );
  return ['a.log', 'b.log'];
};
const lines = (...indexes) => indexes.map((index) => LINES[index]);

it('a click shows only that level or source, Shift hides it, and the URL keeps the filter but not the token', {
  args,
}, async ({ open }) => {
  const page = await open();
  await page.shows(LINES);
  await page.button('error 1').click();
  await page.shows(lines(2));
  assert.equal(new URL(page.url()).hash, '#level=error');
  await page.button('error 1').click();
  await page.shows(LINES);
  await page.button('b.log 2').click();
  await page.shows(lines(1, 3));
  await page.button('Reset').click();
  await page.button('info 1').click({ modifiers: ['Shift'] });
  await page.shows(lines(1, 2, 3));
  await page.button('b.log 2').click({ modifiers: ['Shift'] });
  await page.shows(lines(2));
  assert.equal(new URL(page.url()).hash, '#hide-level=info&hide-source=b.log');
  await page.reload();
  await page.shows(lines(2));
  await page.isAccessible();
  await page.button('Reset').click();
  await page.shows(LINES);
});

it('Ctrl+K searches, with highlights and tests, and Esc ends it', { args }, async ({ open }) => {
  const page = await open();
  await page.shows(LINES);
  await page.keyboard.press('Control+k');
  await page.keyboard.type('request');
  await page.has('mark', ['Request', 'request']);
  await page.keyboard.type(' status>=500');
  await page.shows(lines(2));
  await page.has('.matches', ['1 found']);
  await page.keyboard.type('x');
  assert.match(await page.getByRole('alert').textContent(), /has to be a number/);
  await page.search.fill('gone|started');
  await page.says('No results');
  await page.isAccessible();
  await page.button(/Regular expressions/).click();
  await page.shows(lines(0, 3));
  await page.keyboard.press('Escape');
  await page.shows(LINES);
});

it('two viewers each have their own filter', {}, async ({ server, open }) => {
  const [one, other] = [await open(`${server.link}&q=apple`), await open(`${server.link}&q=pear`)];
  server.write(['apple 1', 'pear 1', 'plum']);
  await Promise.all([one.shows(['apple 1']), other.shows(['pear 1'])]);
  await one.search.fill('plum');
  server.write(['pear 2', 'plum 2']);
  await Promise.all([one.shows(['plum', 'plum 2']), other.shows(['pear 1', 'pear 2'])]);
});

it('the figures count all, and dragging over the histogram picks a period', { args }, async ({
  open,
  folder,
}) => {
  const page = await open();
  await page.has('.figures dd', ['4', '0', '2']);
  await page.has('[aria-label=Levels] button', ['info 1', 'warn 1', 'error 1', 'fatal 1']);
  const barColours = (canvas) => {
    const { data } = canvas.getContext('2d').getImageData(0, 20, canvas.width, 1);
    return new Set(new Uint32Array(data.buffer).filter((pixel) => pixel >>> 24 === 255)).size;
  };
  await becomes(() => page.locator('canvas').evaluate(barColours), 4);
  const { x, y, width } = await page.locator('.u-over').boundingBox();
  await page.mouse.move(x + width * 0.305, y + 20);
  await page.has('.reading > *', ['Mar 2, 08:00:30 – 08:00:31', '1 warn']);
  await page.mouse.down();
  await page.mouse.move(x + width * 0.695, y + 20);
  await page.mouse.up();
  await page.shows(lines(1, 2));
  await page.button('Mar 2, 08:00:30 – 08:01:10').click();
  await page.shows(LINES);
  await until(async () => {
    fs.appendFileSync(`${folder}/a.log`, `${LINES[0]}\n`);
    return Number(await page.locator('.figures dd').nth(1).textContent()) > 0;
  });
});

test.run();
