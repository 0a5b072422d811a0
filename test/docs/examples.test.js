// The examples in the README, under docs/ and in --help are run.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { EXAMPLES } = require('../support/internals');
const { furnish, ROOT, sh } = require('../support/shell');
const { suite } = require('../support/suite');
const { PAGES, read } = require('./pages');

const test = suite('examples in the docs');

/** The programs that an example may use and a machine may lack. */
const TOOLS = { parallel: 'GNU parallel', curl: 'curl', jq: 'jq' };

/** The blocks that can be run, each with its section and, where that has several, its number there. */
function blocksOf(page) {
  const blocks = [];
  let section;
  for (const [, heading, kind, text] of read(page).matchAll(/^#+ (.*)|^```(\w*)\n([\s\S]*?)^```/gm)) {
    section = heading ?? section;
    if (kind === 'console' || kind === 'js') blocks.push({ section, kind, text });
  }
  return blocks.map((block) => {
    const peers = blocks.filter((each) => each.section === block.section);
    return { ...block, name: peers.length > 1 ? `example ${peers.indexOf(block) + 1}` : 'the example' };
  });
}

async function checkBlock(folder, kind, text) {
  furnish(folder);
  fs.mkdirSync(path.join(folder, 'node_modules'));
  fs.symlinkSync(ROOT, path.join(folder, 'node_modules/allor'));
  fs.writeFileSync(path.join(folder, 'example.mjs'), text);
  const lines = text.split('\n').slice(0, -1);
  const script =
    kind === 'js' ? ['node example.mjs'] : lines.flatMap((line) => /^\$ (.*)/.exec(line)?.[1] ?? []);
  // A script's output is what the comments after its statements say.
  const wanted =
    kind === 'js'
      ? lines.flatMap((line) => /\); \/\/ (.*)/.exec(line)?.[1] ?? [])
      : lines.filter((line) => !line.startsWith('$ '));
  const { stdout } = await sh(`exec 2>&1\n${script.join('\n')}`, folder, { HOME: folder });
  assert.equal(stdout, wanted.map((line) => `${line}\n`).join(''));
}

for (const page of PAGES) {
  for (const { section, name, kind, text } of blocksOf(page)) {
    const needs = Object.keys(TOOLS).flatMap((tool) => (text.includes(`${tool} `) ? TOOLS[tool] : []));
    test(`${page}, "${section}": ${name} prints what it shows`, needs, (folder) =>
      checkBlock(folder, kind, text),
    );
  }
}

function testRuns(title, command) {
  test(title, command.includes('--live') ? ['ext4 or XFS'] : [], async (folder) => {
    furnish(folder);
    const { status, stderr } = await sh(`date '+%F %T ready' >>app.log; ${command}`, folder);
    assert.deepEqual([status, stderr], [0, ''], command);
  });
}

const rows = [...read('README.md').matchAll(/^\| *`([^`]*)`.*\| *`([^`]*allor [^`]*)` *\|$/gm)];
assert.ok(rows.length >= 7, "the README's table was not found");
for (const row of rows) {
  const [habit, command] = row.slice(1).map((cell) => cell.replaceAll('\\|', '|'));
  testRuns(`README.md, "Instead of": what replaces "${habit}" succeeds`, command);
}

for (const [command, purpose] of EXAMPLES) testRuns(`--help, "${purpose}": the example succeeds`, command);

test.run();
