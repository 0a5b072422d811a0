const { suite } = require('../support/suite');
const { before, FILL_DISK, METHOD, onImage, onTmpfs } = require('../support/writing');

const test = suite('--live');

test.example('--live keeps the tail, below one line of spaces', {
  needs: ['ext4 or XFS'],
  run: 'seq 9999 >f; allor -o+ --live --tail 3 f; tail -n +2 f; head -n 1 f | tr -d " "',
  prints: 'seq 9997 9999; echo',
});

test.example('a dry run tells of the line of spaces', {
  needs: ['ext4 or XFS'],
  run: "seq 9999 >f; allor -o+ --live --dry-run --tail 3 f | grep -c 'leave .* line of spaces'",
  prints: 'echo 1',
});

test.example('a second trim to the same tail changes nothing', {
  needs: ['ext4 or XFS'],
  run: `seq 9999 >f; allor -o+ --live --tail 3 f; allor -o+ --live --tail 3 f ${METHOD}`,
  prints: 'echo none',
});

test.example('a file of whole blocks can be emptied to a line of spaces', {
  needs: ['ext4 or XFS'],
  run: 'seq 9999 | head -c 8192 >f; allor -o+ --live --allow-empty --tail 0 f; tr -d " " <f',
  prints: 'echo',
});

test.example('the byte-order mark stays at the top', {
  needs: ['ext4 or XFS'],
  run: "{ printf '\\xef\\xbb\\xbf'; seq 9999; } >f; allor -o+ --live 9999 f; tr -d ' ' <f",
  prints: "printf '\\xef\\xbb\\xbf\\n9999\\n'",
});

test.example('the line of spaces from an earlier trim is not saved', {
  needs: ['ext4 or XFS'],
  run: `seq 5000 >f
    for n in 3000 1000; do allor -o+ --live --tail $n --save-removed old f; done
    cat old`,
  prints: 'seq 4000',
});

test.example('--live refuses a cut that is not a trim of the top', {
  needs: ['ext4 or XFS'],
  run: 'allor -o+ --live --head 3 nums',
  says: /only trims the top/,
});

test.example('--live refuses on a file system that cannot collapse, with the file untouched', {
  needs: ['mounts'],
  run: onTmpfs(
    '',
    `seq 9999 >f
    allor -o+ --live 5000 f; s=$?
    seq 9999 | cmp - f && exit $s`,
  ),
  says: /ext4 or XFS/,
});

test.example('on a full XFS, a log that shares its blocks is refused whole or trimmed whole', {
  needs: ['loop devices', 'mkfs.xfs'],
  run: onImage(
    'mkfs.xfs',
    '300M',
    `seq 200000 >log; cp --reflink log snap
    ${FILL_DISK}
    allor -o+ --live --drop-first 100000 --save-removed ../old log 2>../error || grep -q 'no space' ../error
    cat ../old log 2>/dev/null | grep -av '^ *$' | cmp - snap`,
  ),
});

/** Leaves `f` as a collapse of 8192 bytes does that stops after `command`. */
const stoppedAfter = (command) => `seq 9999 >f
  ${before('fallocate', command)} FAULT_ERROR=ENOSPC allor -o+ --live --save-removed old 2000 f; s=$?
  seq 1999 | cmp - old && exit $s`;

test.example('a trim that fails after moving the data keeps the saved lines, and says where the NULs are', {
  needs: ['ext4 or XFS'],
  run: stoppedAfter('fallocate -c -l 8192 f; truncate -s +8192 f'),
  says: /the kept lines are whole, but 8192 NULs follow them at byte 40696/,
});

test.example('a trim that fails after freeing some blocks keeps the saved lines', {
  needs: ['ext4 or XFS'],
  run: stoppedAfter('fallocate -p -o 4096 -l 4096 f'),
  says: /removed ones before them have become NULs/,
});

test.example('a trim that reports an error but has worked keeps the saved lines', {
  needs: ['ext4 or XFS'],
  run: stoppedAfter('fallocate -c -l 8192 f'),
  says: /it has been changed/,
});

test.example('with bigalloc, --live trims whole clusters, as the dry run says', {
  needs: ['loop devices', 'mkfs.ext4'],
  run: onImage(
    'mkfs.ext4 -O bigalloc -C 65536',
    '32M',
    `seq 99999 >f
    for dry in --dry-run ''; do allor -o+ --live $dry 50000 f ${METHOD}; done; tail -n +2 f`,
  ),
  prints: 'echo collapse; echo collapse; seq 50000 99999',
});

test.example('on ext3, the dry run refuses --live as the real one does', {
  needs: ['loop devices', 'mkfs.ext3'],
  run: onImage('mkfs.ext3', '8M', 'seq 9999 >f; allor -o+ --live --dry-run 5000 f'),
  says: /needs a file system such as/,
});

test.run();
