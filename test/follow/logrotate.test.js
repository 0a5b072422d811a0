const { suite } = require('../support/suite');

const test = suite('following: logrotate');

test.example('no line is lost or repeated under logrotate with create', {
  needs: ['logrotate'],
  run: 'node $ROOT/scripts/rotation.mjs 10 | tail -n 1',
  prints: 'echo no line lost or repeated',
});

test.example('no line is lost or repeated under logrotate with delaycompress', {
  needs: ['logrotate'],
  run: 'node $ROOT/scripts/rotation.mjs 10 compress delaycompress | tail -n 1',
  prints: 'echo no line lost or repeated',
});

test.example('no line is lost or repeated under logrotate with compresscmd', {
  needs: ['logrotate', 'zstd'],
  run: `node $ROOT/scripts/rotation.mjs 5 compress delaycompress "compresscmd $(command -v zstd)" \\
    'compressext .zst' 'compressoptions -q' | tail -n 1`,
  prints: 'echo no line lost or repeated',
});

test.run();
