// Short runs of the scripts that docs/safety.md describes.
const { examples } = require('../support/shell');
const { suite } = require('../support/suite');

const test = suite('soak');

const INTACT = 'echo no line lost or repeated';
const onImage = (mkfs, size, args) =>
  `truncate -s ${size} image; ${mkfs} -q image; mkdir m; unshare -m sh -c 'mount -o loop image m && node $ROOT/scripts/live.mjs ${args}' | tail -n 1`;

examples(test, [], [['node $ROOT/scripts/soak.mjs 5 | tail -n 1', 0, 'echo every file is whole']]);
examples(test, ['ext4 or XFS'], [['node $ROOT/scripts/live.mjs 10 | tail -n 1', 0, INTACT]]);
examples(test, ['loop devices', 'mkfs.xfs'], [[onImage('mkfs.xfs', '320M', '5 m'), 0, INTACT]]);
examples(test, ['loop devices', 'mkfs.ext4'], [[onImage('mkfs.ext4', '16M', '5 m full'), 0, INTACT]]);

test.run();
