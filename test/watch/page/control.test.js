const assert = require('node:assert/strict');
const { becomes, browsing, inSight } = require('../../support/browsing');
const { numbers } = require('../../support/receiver');
const { until } = require('../../support/served');
const { suite } = require('../../support/suite');

const test = suite('the page: control');
const it = browsing(test);

const endsWith = (page, text) => becomes(async () => (await inSight(page)).at(-1), text);

it('a pause counts what waits, and Clear hides what has come', {}, async ({ server, open }) => {
  server.write('1');
  const page = await open();
  await page.shows(['1']);
  await page.button('Pause').click();
  server.write(['2', '3']);
  await page.says('2 waiting');
  await page.shows(['1']);
  await page.has('.state', ['Paused']);
  await page.isAccessible();
  await page.button('Resume').click();
  await page.shows(numbers(3));
  await page.button('Clear').click();
  await page.says('Cleared');
  server.write('14');
  await page.search.fill('1');
  await page.has('.matches', ['1 found']);
  await page.shows(['14']);
});

it('scrolling up pauses and fetches earlier records, and the bottom resumes', {}, async ({
  server,
  open,
}) => {
  server.write(numbers(1200));
  await server.holds(1200);
  const page = await open();
  await endsWith(page, '1200');
  await page.mouse.move(600, 400);
  await page.mouse.wheel(0, -300);
  await page.has('.state', ['Paused']);
  server.write('1201');
  await page.says('1 waiting');
  const height = () => page.locator('#log').evaluate((log) => log.scrollHeight);
  const before = await height();
  await page.locator('#log').evaluate((log) => log.scrollTo(0, 0));
  await until(async () => (await height()) > before * 1.5);
  await until(async () => (await inSight(page)).includes('1101'));
  const texts = await inSight(page);
  assert.deepEqual(texts, numbers(texts.length, Number(texts[0])));
  await page.locator('#log').evaluate((log) => log.scrollTo(0, log.scrollHeight));
  await page.has('.state', ['Live']);
  await endsWith(page, '1201');
});

it('in a flood it keeps to the end, says what it skipped, and counts exactly', {}, async ({
  server,
  open,
}) => {
  const page = await open(server.link, { viewport: { width: 900, height: 500 } });
  await page.says('No records yet');
  for (let round = 0; round < 8; round++) {
    server.write(numbers(900, round * 900 + 1));
    await endsWith(page, String(round * 900 + 900));
  }
  await page.has('.state', ['Live']);
  await page.button('Pause').click();
  server.write(numbers(50_000, 7201));
  await page.says('50,000 waiting');
  await page.button('Resume').click();
  await endsWith(page, '57200');
  await page.has('.figures dl > :first-child dd', ['57,200']);
  await until(async () => {
    await page.locator('#log').evaluate((log) => log.scrollBy(0, -800));
    return (await page.getByText(/records skipped to keep up/).count()) > 0;
  });
});

it('an error sounds only once the sound is on', {}, async ({ server, open }) => {
  const page = await open();
  await page.evaluate(() => {
    window.tones = 0;
    OscillatorNode.prototype.start = () => window.tones++;
    OscillatorNode.prototype.stop = () => {};
  });
  const tones = () => page.evaluate(() => window.tones);
  server.write('level=error');
  await page.has('.figures .bad dd', ['1']);
  server.write('level=info');
  await page.button('info 1').waitFor();
  assert.equal(await tones(), 0);
  await page.button('Sound at an error').click();
  await becomes(tones, 1);
  server.write('level=error');
  await becomes(tones, 2);
});

test.run();
