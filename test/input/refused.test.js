const { suite } = require('../support/suite');

const test = suite('formats that are refused');

test.example('gzip inside gzip is refused by name', {
  run: 'gzip <nums | gzip | allor 1',
  says: /gzip data/,
});

test.example('tar is refused by name', {
  run: 'tar cf - nums | allor 1',
  says: /tar data/,
});

test.example('tar inside gzip is refused by name', {
  run: 'tar czf f nums; allor -o+ 1 f',
  says: /tar data/,
});

test.example('zip is refused by name', {
  run: "printf 'PK\\3\\4rest\\n' | allor 1",
  says: /zip data/,
});

test.example('text that merely starts like bzip2 is text', {
  run: "printf 'BZh is text\\n' | allor -q text",
});

test.example('UTF-32 with a byte-order mark is refused by name', {
  run: "printf '\\xff\\xfe\\0\\0a\\0\\0\\0' | allor a",
  says: /UTF-32/,
});

test.example('UTF-32 without a byte-order mark is refused by name', {
  run: "printf '\\0\\0\\0a\\0\\0\\0\\n' | allor a",
  says: /UTF-32/,
});

test.example('--all copies what would be refused', {
  run: 'tar cf f nums; allor --all f | cmp - f',
});

test.run();
