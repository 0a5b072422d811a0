// Makes docs/page.png from fixtures/shop, on the last build. It needs chromium and pngquant.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { launchChromium } from '../test/support/chromium.js';
import { serve } from '../test/support/served.js';
import { scratchFolder } from './lib/common.mjs';

/** The server's clock stands just after the fixture's last line. */
const NOW = Date.parse('2026-03-02T08:16:21Z');

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const clock = join(scratchFolder(), 'clock.cjs');
writeFileSync(clock, `Date.now = () => ${NOW};`);
const server = await serve(['--records', 'fixtures/shop'], '.', {
  env: { NODE_OPTIONS: `--require "${clock}"` },
});
const browser = await launchChromium();
try {
  const page = await browser.newPage({
    viewport: { width: 1320, height: 690 },
    deviceScaleFactor: 1.5,
    timezoneId: 'UTC',
  });
  await page.goto(server.link);
  await page.getByRole('textbox', { name: 'Search' }).fill('level>=warn');
  await page.getByText('50 found').waitFor();
  await page.getByRole('button', { name: 'Top values' }).click();
  await page.locator('.top li').getByText('payment timeout').click();
  await page.getByText('17 found').waitFor();
  await page.locator('#log[aria-busy=false]').waitFor();
  // The first of the errors has its cause above it.
  await page.locator('.entry').first().hover();
  await page.getByRole('button', { name: 'Context' }).click();
  await page.locator('.selected').waitFor();
  await page.locator('#log').getByText('config reloaded').first().waitFor();
  await page.mouse.move(0, 0);
  const picture = await page.screenshot();
  writeFileSync(
    'docs/page.png',
    execFileSync('pngquant', ['--nofs', '--strip', '128', '-'], { input: picture }),
  );
} finally {
  await browser.close();
  await server.stop();
}
