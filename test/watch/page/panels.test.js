const assert = require('node:assert/strict');
const fs = require('node:fs');
const { parse } = require('yaml');
const { becomes, browsing } = require('../../support/browsing');
const { suite } = require('../../support/suite');

const test = suite('the page: alerts and rules');
const it = browsing(test);

const configured = (folder) => {
  fs.writeFileSync(`${folder}/log`, '');
  fs.writeFileSync(
    `${folder}/c.yaml`,
    `sources: { app: { files: log }, broken: { command: [./missing] } }
destinations: { refuser: { kind: exec, command: exit 1 } }
rules:
  oom: { only: OOM, threshold: 1, window: 1h, to: refuser }
  blip: { only: blip, threshold: 1, window: 100ms }`,
  );
  return ['--config', 'c.yaml'];
};

it('it shows what is firing, the notices, and the health of both ends', { args: configured }, async ({
  open,
  folder,
}) => {
  const page = await open();
  await page.button(/Alerts/).click();
  await page.says('Nothing is firing');
  fs.appendFileSync(`${folder}/log`, 'OOM\nblip\n');
  await page.has('[aria-label="Recent notices"] .good', ['blip']);
  await page.has('[aria-label=Firing] b', ['oom']);
  await page.has('[aria-label=Sources] b.good', ['app']);
  await page.has('[aria-label=Sources] b.bad', ['broken']);
  await page.says('0 delivered, 0 waiting, 1 dropped');
  await becomes(() => page.title(), '(1 firing) allor-watch');
  await page.isAccessible();
  await page.emulateMedia({ colorScheme: 'dark' });
  await page.isAccessible();
  assert.equal(await page.button('Rules').count(), 0);
  await page.keyboard.press('Escape');
  await page.has('.panel', []);
});

const managed = { args: ['--manage', '--alert', 'pattern=never', '--to', 'file:out'] };

it('a rule is previewed, added, changed, copied and removed', managed, async ({ server, open, folder }) => {
  const rules = async () => (await server.json('api/rules')).rules;
  server.write(['disk full', 'DISK fine', 'other']);
  await server.holds(3);
  const page = await open();
  await page.button('Rules').click();
  await page.button('Add a rule').click();
  await page.getByLabel('Name').fill('disks');
  await page.getByLabel('Only').fill('\\(');
  await page.locator('.preview .trouble').waitFor();
  await page.getByLabel('Only').fill('disk');
  await page.getByLabel('Ignore case').check();
  await page.has('.preview li', ['DISK fine', 'disk full']);
  await page.getByLabel('file', { exact: true }).check();
  await page.isAccessible();
  await page.button('Save').click();
  await page.button('Edit disks').waitFor();
  server.write(['other', 'Disk again']);
  await becomes(() => fs.readFileSync(`${folder}/out`, 'utf8'), 'Disk again\n');

  await page.button('Edit disks').click();
  await page.getByLabel('Action').selectOption('threshold');
  await page.getByLabel('Threshold').fill('3');
  await page.getByLabel('Stay firing until').fill('freed');
  await page.button('Save').click();
  const alert = { threshold: 3, window: '1m', resolve: ['freed'] };
  const disks = { only: ['disk'], ignoreCase: true, to: ['file'], ...alert };
  await becomes(async () => (await rules()).disks, disks);
  await page.locator('.terms').getByText('3', { exact: true }).waitFor();
  await page.isAccessible();
  await page.button('Copy as YAML').click();
  await page.says('Copied');
  assert.deepEqual(parse(await page.evaluate(() => navigator.clipboard.readText())).rules.disks, disks);
  await page.button('Remove disks').click();
  await page.has('.cards b', ['never']);
  assert.deepEqual(Object.keys(await rules()), ['never']);
});

test.run();
