const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const zlib = require('node:zlib');
const fc = require('fast-check');
const { runTuned } = require('../../support/internals');
const { runs } = require('../../support/seeds');
const { suite } = require('../../support/suite');

const test = suite('directives');

const head = (day) =>
  `printf '%s\\n' '#Software: x' '#Date: 2026-03-0${day} 00:00:00' '#Fields: date time sc-status'`;
const entries = (...days) => `printf '2026-03-0%s 11:00:00 200\\n' ${days.join(' ')}`;
const LOG = `{ ${head(1)}; ${entries(1)}; ${head(2)}; ${entries(2, 3)}; ${head(9)}; ${entries(9)}; } >f`;

test.example('a trim keeps the directives of the lines that stay, saves the others, and can be run again', {
  run: `${LOG}; for _ in 1 2; do allor -o+ --since 2026-03-03 --save-removed old f; done; cat f old`,
  prints: `${head(2)}; ${entries(3)}; ${head(9)}; ${entries(9)}; ${head(1)}; ${entries(1, 2)}`,
});
test.example('a directive never moves a cut, and is not added to what is printed', {
  run: `${LOG}; allor --since 2026-03-05 f; allor -o+ --strict --before 2026-03-02 f`,
  prints: entries(9),
});
test.example('they stay whatever chooses the lines', {
  run: `for args in '--tail 1' '--only 09.11' '--from 09.11' '--where time>2026-03-05' '--drop-first 12'; do
          ${LOG}; allor -o+ $args f; cat f; done`,
  prints: `for _ in 1 2 3 4 5; do ${head(9)}; ${entries(9)}; done`,
});
test.example('they go if the command names them', {
  run: `for args in '--exclude ^#' '--only ^# --complement' '--after ^#Fields' '--drop-first 3' \\
                    '--from ^#Soft --through ^#Fields --complement' '--exclude ^# --since 2026-03-01'; do
          { ${head(1)}; ${entries(1)}; } >f; allor -o+ $args f; cat f; done`,
  prints: entries(1, 1, 1, 1, 1, 1),
});
test.example('in other text, a comment that looks like one is removed as any line is', {
  run: `printf '%s\\n' '# title' '#Fields: a b' x y >f; allor -o+ --tail 1 f; cat f`,
  prints: 'echo y',
});
test.example('--live moves them down to the lines that stay, and --diff shows that', {
  needs: ['ext4 or XFS', 'patch'],
  run: `{ ${head(1)}; for n in 1 2 3; do yes "2026-03-0$n 11:00:00 200" | head -n 999; done; } >f; exec 3>>f
        for args in '--since 2026-03-02' '--since 2026-03-02' '--since 2026-03-03' '--tail 1'; do
          cp f g; allor -o+ --live --diff $args f 3>&- | patch -s --binary g
          allor -o+ --live --save-removed old $args f 3>&-; cmp f g
        done; ${entries(4)} >&3; grep '[^ ]' f; uniq -c old | xargs`,
  prints: `${head(1)}; ${entries(3, 4)}; echo 999 2026-03-0{'1 11:00:00 200 999','2 11:00:00 200 998','3 11:00:00 200'}`,
});
test.example("Zeek's stay too, without the #close of the log above", {
  run: String.raw`zeek() { printf '#separator \\x09\n#open\t2026-03-09-00-00-00\n#fields\tts\tuid\n#types\ttime\tstring\n'
                  printf '%s.000000\tC1\n' "$@"; printf '#close\t2026-03-09-00-00-00\n'; }
        { zeek 1772000000; zeek 1772000001 1773000000; } >f; allor -o+ --strict --since @1772500000 f; zeek 1773000000 | cmp f`,
});

test('each kept entry has its directives above it, and no byte is lost', async (folder) => {
  const section = fc.array(fc.constantFrom('a', 'b'), { maxLength: 4 });
  const form = fc.constantFrom('plain', 'gzip', 'UTF-16');
  const options = fc.oneof(
    fc.constantFrom(
      { only: 'a$' },
      { exclude: 'a$' },
      { only: 'a$', complement: true },
      { only: 'a$\\|Version' },
    ),
    fc.record({ tail: fc.integer({ min: 1, max: 9 }) }),
  );
  const check = async (sections, savedAs, given, blockBytes) => {
    const all = sections.flatMap((words, index) => [
      ...['Version', 'Fields', 'Remark'].map((name) => ({ text: `#${name}: ${index}\n`, index })),
      ...words.map((word, at) => ({ text: `${index}.${at} ${word}\n`, index, isEntry: true })),
    ]);
    const matches = ({ text }) =>
      new RegExp((given.only ?? given.exclude).replace('\\|', '|'), 'm').test(text);
    const wants = given.only !== undefined && !given.complement;
    const chosen = given.tail ? all.slice(-given.tail) : all.filter((line) => matches(line) === wants);
    fc.pre(chosen.length > 0 && chosen.length < all.length);
    const isDescribing = ({ index }) => chosen.some((line) => line.isEntry && line.index === index);
    const stays = (line) => chosen.includes(line) || (!line.isEntry && isDescribing(line));
    const textOf = (lines) => lines.map(({ text }) => text).join('');

    const [input, saveRemoved] = ['f', 'removed'].map((name) => path.join(folder, name));
    const encoding = savedAs === 'UTF-16' ? 'utf16le' : 'utf8';
    const bytes = Buffer.from(textOf(all), encoding);
    fs.writeFileSync(input, savedAs === 'gzip' ? zlib.gzipSync(bytes) : bytes);
    fs.writeFileSync(saveRemoved, '');
    await runTuned({ input, output: '+', saveRemoved, ...given }, { blockBytes });
    const stored = fs.readFileSync(input);
    const kept = (savedAs === 'gzip' ? zlib.gunzipSync(stored) : stored).toString(encoding);
    assert.equal(kept, textOf(all.filter(stays)));
    assert.equal(fs.readFileSync(saveRemoved, encoding), textOf(all.filter((line) => !stays(line))));
  };
  const sections = fc.array(section, { minLength: 1, maxLength: 4 });
  await fc.assert(
    fc.asyncProperty(sections, form, options, fc.constantFrom(6, 40, undefined), check),
    runs(80),
  );
});

test.run();
