// Tests of the page. Those of one file share a browser, and each fails on any error in the console.
const assert = require('node:assert/strict');
const { isDeepStrictEqual } = require('node:util');
const { launchChromium } = require('./chromium');
const { serve, until } = require('./served');

const PATIENCE_MS = 60_000;

let launched;
let closing;

/**
 * `it(rule, { args, needs, allows }, body)`. `args` may be a function of the folder. `allows` matches what
 * Chromium itself says of a request that the test makes fail.
 */
function browsing(test) {
  return (rule, { args = [], needs = [], allows }, body) =>
    test(rule, ['chromium', ...needs], async (folder) => {
      clearImmediate(closing);
      launched ??= launchChromium();
      const contexts = [];
      const errors = [];
      let server;
      try {
        server = await serve(typeof args === 'function' ? await args(folder) : args, folder);
        const open = async (url = server.link, options = {}) => {
          const context = await (await launched).newContext({
            viewport: { width: 1280, height: 640 },
            timezoneId: 'UTC',
            permissions: ['clipboard-read', 'clipboard-write'],
            ...options,
          });
          contexts.push(context);
          return openIn(context, url, errors);
        };
        await body({ server, open, folder });
        assert.deepEqual(
          errors.filter((error) => !allows?.test(error)),
          [],
        );
      } finally {
        await Promise.all(contexts.map((context) => context.close()));
        await server?.stop();
        // The next test, if there is one, starts before this runs.
        closing = setImmediate(() => {
          launched.then((browser) => browser.close());
          launched = undefined;
        });
      }
    });
}

async function openIn(context, url, errors) {
  context.setDefaultTimeout(PATIENCE_MS);
  const page = await context.newPage();
  const folder = new URL('.', url).href;
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  page.on('pageerror', (error) => errors.push(String(error)));
  page.on(
    'request',
    (request) => request.url().startsWith(folder) || errors.push(`fetched ${request.url()}`),
  );
  await page.goto(url);
  return Object.assign(page, {
    button: (name) => page.getByRole('button', { name, exact: typeof name === 'string' }),
    search: page.getByRole('textbox', { name: 'Search' }),
    /** Waits until the elements have exactly these texts. */
    has: (selector, texts) => becomes(() => page.locator(selector).allTextContents(), texts),
    shows: (texts) => page.has('.entry .text', texts),
    says: (text) => page.getByText(text).first().waitFor(),
    isAccessible: () => checkAccessible(page),
  });
}

async function becomes(read, expected) {
  await until(async () => isDeepStrictEqual(await read(), expected)).catch(async () =>
    assert.deepEqual(await read(), expected),
  );
}

async function checkAccessible(page) {
  if (await page.evaluate(() => !window.axe)) {
    // The page's policy lets no script in, so it comes through the debugger.
    const debug = await page.context().newCDPSession(page);
    await debug.send('Runtime.evaluate', { expression: require('axe-core').source });
  }
  const violations = await page.evaluate(async () => {
    const { violations } = await window.axe.run({ resultTypes: ['violations'], preload: false });
    return violations.flatMap(({ id, nodes }) =>
      nodes.map((node) => `${id}: ${node.html}: ${node.failureSummary}`),
    );
  });
  assert.deepEqual(violations, []);
}

/** The texts of the records that are wholly in sight. */
const inSight = (page) =>
  page.locator('#log').evaluate((log) => {
    const { top, bottom } = log.getBoundingClientRect();
    const isInside = (box) => box.top >= top && box.bottom <= bottom;
    return [...log.querySelectorAll('.text')]
      .filter((each) => isInside(each.getBoundingClientRect()))
      .map((each) => each.textContent);
  });

const styleOf = (locator, name) => locator.evaluate((element, key) => getComputedStyle(element)[key], name);

module.exports = { browsing, becomes, inSight, styleOf };
