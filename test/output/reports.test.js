const { suite } = require('../support/suite');

const test = suite('reports');
const report = (fields) => `echo '${JSON.stringify(fields)}'`;

test.example('files are still cut after the reader of --json has left', {
  run: `for n in $(seq 50); do cp nums f$n; done
    allor -o+ --json 20 f[0-9]* | head -c 1 >/dev/null
    cat f[0-9]* | uniq`,
  prints: 'echo 20',
});

test.example('--json reports a cut to stdout as no change', {
  run: 'allor --json 19 nums',
  prints: report({
    file: 'nums',
    matched: true,
    changed: false,
    method: 'none',
    warnings: [],
    bytesIn: 51,
    bytesKept: 6,
  }),
});

test.example('--json reports no match, with every byte kept', {
  run: 'allor --json -o+ zzz nums',
  status: 1,
  prints: report({
    file: 'nums',
    matched: false,
    changed: false,
    method: 'none',
    missed: 'start',
    warnings: [],
    bytesIn: 51,
    bytesKept: 51,
  }),
});

test.example('--json with --dry-run reports what would happen', {
  run: 'allor --json --dry-run -o+ --head 1 nums; wc -l <nums',
  prints: [
    report({
      file: 'nums',
      matched: true,
      changed: true,
      method: 'truncate',
      warnings: [],
      bytesIn: 51,
      bytesKept: 2,
    }),
    'echo 20',
  ].join('\n'),
});

test.example('--dry-run creates no file', {
  run: 'allor --dry-run -o out --save-removed old 5 nums >/dev/null; [ ! -e out -a ! -e old ]',
});

test.example('--dry-run shows the start, the end, and what is kept and removed', {
  run: 'allor -o+ --dry-run --after ^5 --until 18 nums',
  prints: `cat <<E
nums: the file would be changed (rename)
  start   line 5: 5
  end     line 18: 18
  keep    lines 6-17 (12 lines, 32 bytes)
  remove  lines 1-5, 18-20 (8 lines, 19 bytes)
E`,
});

test.example('--dry-run says which pattern was not found', {
  run: 'allor -o+ --dry-run --from 5 --until zzz nums',
  status: 1,
  prints: `cat <<E
nums: no match, as the end was not found; the file would stay as it is
  start   line 5: 5
  keep    lines 1-20 (20 lines, 51 bytes)
  remove  nothing
E`,
});

test.run();
