// The fixtures, saved as other programs save text, get the same edits.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { ROOT, sh } = require('../support/shell');
const { suite } = require('../support/suite');

const test = suite('edits in other encodings and line ends');

const utf16 = (text) => Buffer.from(text, 'utf16le');
const SAVED_AS = {
  CRLF: [(text) => Buffer.from(text.replaceAll('\n', '\r\n'))],
  CR: [(text) => Buffer.from(text.replaceAll('\n', '\r'))],
  'UTF-8 with a mark': [(text) => Buffer.from(`\ufeff${text}`)],
  'UTF-16LE with a mark and CRLF': [(text) => utf16(`\ufeff${text.replaceAll('\n', '\r\n')}`)],
  'UTF-16BE without a mark': [(text) => utf16(text).swap16()],
  'windows-1252': [(text) => Buffer.from(text, 'latin1'), '--encoding windows-1252'],
};
const EDITS = {
  'post.md': "--after '<!-- toc' --until '<!-- /toc' --replace-with new",
  'post.md, front matter': '--within 1 -x --from=--- --through=--- --complement',
  profile: "-x --from '# BEGIN tool' --through '# END tool' --replace-with block",
  'mail.txt': "-x --from '# BEGIN tool' --through '# END tool' --replace-with block --or append",
  'profile, one line': "--at '^export EDITOR' --replace-with new",
  'profile, a line added': "--at '^- Café' --replace-with line --or prepend",
  NEWS: "--from '^## ' --insert new",
  'NEWS, a licence': "--within 1 --after '^#!' --insert new --or prepend",
  'post.md, a comment': "--from '<!--' --through '-->' --same-line --complement",
  'chain.pem': '--each --from BEGIN --through END',
  'orders.csv': '--header 1 --only crème',
  'worker.log': '--since 2026-03-02T14:01 --records --where level=error',
};

async function edited(folder, bytes, args) {
  fs.writeFileSync(path.join(folder, 'f'), bytes);
  const { status, stderr } = await sh(`allor -o+ ${args} f`, folder);
  assert.deepEqual([status, stderr], [0, ''], args);
  return fs.readFileSync(path.join(folder, 'f'));
}

for (const [name, args] of Object.entries(EDITS)) {
  test(`${name} gets the same edit however it is saved`, async (folder) => {
    fs.writeFileSync(path.join(folder, 'new'), '- Café\n- Water\n');
    fs.writeFileSync(path.join(folder, 'block'), '# BEGIN tool\nexport CAFÉ=1\n# END tool\n');
    fs.writeFileSync(path.join(folder, 'line'), '- Café\n');
    const text = fs.readFileSync(path.join(ROOT, 'fixtures', name.split(',')[0]), 'utf8');
    const wanted = (await edited(folder, text, args)).toString();
    assert.notEqual(wanted, text);
    for (const [form, [save, more = '']] of Object.entries(SAVED_AS))
      assert.deepEqual(await edited(folder, save(text), `${more} ${args}`), save(wanted), form);
  });
}

test.run();
