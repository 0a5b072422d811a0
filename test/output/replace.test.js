const { examples } = require('../support/shell');
const { suite } = require('../support/suite');

const test = suite('changing a file');

const PRELOAD = 'NODE_OPTIONS="-r $ROOT/test/support/faults.js"';
const before = (call, command) => `${PRELOAD} FAULT=${call} FAULT_COMMAND='${command}'`;
const WITHOUT_KOFFI = `${PRELOAD} FAULT=0 NO_KOFFI=1`;
const METHOD = `--json | grep -o 'method":"[a-z]*' | cut -c10-`;
const NO_STRAYS = '[ -z "$(ls -A | grep allor)" ]';
/** Leaves `nums` with a recovery note and a spare copy. */
const KILLED = `{ ${before('ftruncateSync', 'kill -9 $PPID')} allor -o+ --write=overwrite 15 nums; } 2>/dev/null`;

examples(
  test,
  [],
  [
    [
      `allor -o+ 19 nums ${METHOD}; allor -o+ --head 1 nums ${METHOD}; allor -o+ 19 nums ${METHOD}`,
      0,
      'echo rename; echo truncate; echo none',
    ],
    [`ln nums twin; allor -o+ 19 nums ${METHOD}; cat twin`, 0, 'echo overwrite; seq 19 20'],
    ['ln nums twin; allor -o+ --write=rename 19 nums; cat twin', 0, 'seq 20'],
    [`allor -o+ --write=rename --head 1 nums ${METHOD}`, 0, 'echo rename'],
    [
      'chmod 4751 nums; allor -o+ 2 nums; allor -o+ --head 5 nums; allor -o+ --write=overwrite 3 nums; stat -c %a nums',
      0,
      'echo 4751',
    ],
    ['n=$(printf "n%.0s" {1..255}); ln nums $n; allor -o+ 19 $n; cat nums', 0, 'seq 19 20'],
    ['n=$(printf "n%.0s" {1..255}); mv nums $n; allor -o+ --backup 19 $n', 2, /name too long/],
    [
      'ln -s NEWS nums.bak; cp NEWS was; allor -o+ --backup 19 nums; cmp NEWS was && [ ! -L nums.bak ] && cat nums.bak',
      0,
      'seq 20',
    ],
    ['allor -o+ --backup 1 nums; [ ! -e nums.bak ]', 0],
    [
      'seq 200 >f; for n in $(seq 8); do allor -o+ --drop-first 1 f & allor -o+ --drop-last 1 f & done; wait; cat f',
      0,
      'seq 9 192',
    ],
    [
      'seq 200 >f; ln f twin; for n in $(seq 8); do allor -o+ --drop-first 1 f & done; wait; cat twin',
      0,
      'seq 9 200',
    ],

    [
      `${before('fsync', 'echo 21 >>nums')} allor -o+ 19 nums; s=$?; seq 21 | cmp - nums && ${NO_STRAYS} && exit $s`,
      2,
      /changed while/,
    ],
    [
      `${before('fsync', 'sed -i s/20/99/ nums')} allor -o+ 19 nums; s=$?; grep -q 99 nums && exit $s`,
      2,
      /changed while/,
    ],
    [
      `${before('fsync', 'echo 21 >>nums')} allor -o+ --save-removed old --head 1 nums; s=$?; [ ! -e old ] && exit $s`,
      2,
      /changed while/,
    ],
    [
      `${before('fsync', 'seq 30 60 >nums')} allor -o+ --write=overwrite 19 nums; s=$?; seq 30 60 | cmp - nums && exit $s`,
      2,
      /changed while/,
    ],
    [`${before('renameSync', 'echo 21 >>nums')} allor -o+ 19 nums; cat nums`, 0, 'seq 19 21'],
    [`${before('fsync', 'seq 21 99 >>nums')} allor -o+ --write=overwrite 2 nums; cat nums`, 0, 'seq 2 99'],
    [
      'exec 3>>nums; allor -o+ --head 1 nums 3>&-',
      2,
      /process \d+ has it open for writing.*--live.*--write=overwrite/,
    ],
    ['exec 3<>nums; allor -o+ --write=overwrite 19 nums 3>&-', 2, /hole of NULs/],
    ['flock nums sh -c ": >held; sleep 1" & await test -e held; allor -o+ 19 nums; cat nums', 0, 'seq 19 20'],
    ['exec 3<nums; flock 3; allor -o+ 19 nums 3<&-', 2, /holds its lock/],
    ['exec 3<nums; allor -o+ 19 nums; cat nums', 0, 'seq 19 20'],
    ['exec 3>>nums; allor -o+ zzz nums', 1],

    [`${KILLED}; allor --recover nums; allor --recover nums; ${NO_STRAYS} && cat nums`, 0, 'seq 15 20'],
    [
      `mkdir d; ln nums d/twin; ${KILLED}; allor -o+ 5 d/twin 2>&-; allor --recover d/twin; ${NO_STRAYS} && cat nums`,
      0,
      'seq 15 20',
    ],
    [
      `{ echo head; yes ping | head -n 999; } >f; { ${before('rmSync:2', 'kill -9 $PPID')} allor -o+ --write=overwrite ping f; } 2>/dev/null
       printf 'ping\\nping\\n' >>f; allor -o+ x f 2>&1 | grep -c -e --recover; allor --recover f; cat f`,
      0,
      'echo 1; yes ping | head -n 1001',
    ],
    [
      `echo earlier >nums.bak; ${before('fsync', 'echo 21 >>nums')} allor -o+ --backup 19 nums; s=$?; [ $(cat nums.bak) = earlier ] && exit $s`,
      2,
      /changed while/,
    ],
    [
      `echo 'fs = require("fs"); { const { fsync } = fs; fs.fsync = (...args) => { fs.appendFileSync("nums", "late\\n"); fsync(...args); }; }
             fs.ftruncateSync = () => process.kill(process.pid, 9)' >busy.js
       for args in '-o+ --write=overwrite --tail 1' --recover; do node -r ./busy.js $ROOT/bin/allor.js $args nums; done 2>/dev/null
       allor --recover nums; uniq nums`,
      0,
      'echo 20; echo late',
    ],
    [
      `ln nums twin; ${KILLED}; allor -o+ 5 twin; s=$?; allor --recover twin && exit $s`,
      2,
      /allor --recover twin/,
    ],
    [
      `${KILLED}; echo other >nums; allor --recover nums; s=$?; [ $(cat nums) = other ] && exit $s`,
      2,
      /changed since/,
    ],
    [
      `${KILLED}; sed -i 's/"version":1/"version":2/' .allor-*.recover; allor --recover nums`,
      2,
      /later allor/,
    ],
    [
      `${KILLED}; sed -i 's/"spare":"/&..\\//' .allor-*.recover; allor --recover nums`,
      2,
      /not a recovery note/,
    ],
    [
      `printf '15\\n16\\n17\\n18\\n19\\n20\\n' >.allor-1-spare; (umask 077; cp $ROOT/test/output/note-v1.json .allor-$(stat -c %i nums).recover)
     chmod 600 .allor-*; allor --recover nums; cat nums`,
      0,
      'seq 15 20',
    ],

    [
      `${WITHOUT_KOFFI} allor -o+ 19 nums 2>&1 | grep -c 'ACLs and extended attributes could not be checked'; cat nums`,
      0,
      'echo 1; seq 19 20',
    ],
    [
      `ln nums twin; ${WITHOUT_KOFFI} allor -o+ 19 nums; ${WITHOUT_KOFFI} allor -o+ --head 1 nums; cat twin`,
      0,
      'echo 19',
    ],
    [`exec 3>>nums; ${WITHOUT_KOFFI} allor -o+ 19 nums 3>&-`, 2, /open for writing/],
    [`${WITHOUT_KOFFI} allor -o+ --live 19 nums`, 2, /koffi/],
  ],
);

examples(
  test,
  ['ext4 or XFS'],
  [
    [
      'seq 9999 >f; allor -o+ --live --tail 3 f; tail -n +2 f; head -n 1 f | tr -d " "',
      0,
      'seq 9997 9999; echo',
    ],
    [`seq 9999 >f; allor -o+ --live --tail 3 f; allor -o+ --live --tail 3 f ${METHOD}`, 0, 'echo none'],
    ['seq 9999 | head -c 8192 >f; allor -o+ --live --allow-empty --tail 0 f; tr -d " " <f', 0, 'echo'],
    [
      "{ printf '\\xef\\xbb\\xbf'; seq 9999; } >f; allor -o+ --live 9999 f; tr -d ' ' <f",
      0,
      "printf '\\xef\\xbb\\xbf\\n9999\\n'",
    ],
    [
      'seq 5000 >f; for n in 3000 1000; do allor -o+ --live --tail $n --save-removed old f; done; cat old',
      0,
      'seq 4000',
    ],
    ['allor -o+ --live --head 3 nums', 2, /only trims the top/],
  ],
);

examples(
  test,
  ['ext4 or XFS', 'setfattr', 'setfacl'],
  [
    [
      'setfattr -n user.a -v 0x00ff nums; setfacl -m u:99:rw nums; was=$(getfattr -dm- nums); allor -o+ 19 nums; [ "$was" = "$(getfattr -dm- nums)" ]',
      0,
    ],
    ['setfacl -dm u:99:r .; allor -o+ 19 nums; getfacl -n nums | grep -c 99', 1, 'echo 0'],
  ],
);

/** The checkout may lie where another user cannot read it. */
const AS_USER =
  'user test -r $ROOT/dist/cli.js || { cp -rL $ROOT/{bin,dist,node_modules} ..; ROOT=$PWD/..; }; U="user node $ROOT/bin/allor.js";';

examples(
  test,
  ['root', 'setpriv'],
  [
    [
      'chown 12:34 nums; allor -o+ --backup 19 nums; stat -c %u:%g nums nums.bak',
      0,
      'echo 12:34; echo 12:34',
    ],
    [
      `${AS_USER} chmod 777 .; chmod 666 nums; $U -o+ 19 nums ${METHOD}; stat -c %u nums; ${NO_STRAYS}`,
      0,
      'echo overwrite; echo 0',
    ],
    [
      `${AS_USER} chown 4321:4321 nums; $U -o+ 19 nums ${METHOD}; cat nums; [ ! -e /var/tmp/allor-4321 ]`,
      0,
      'echo overwrite; seq 19 20',
    ],
    [`${AS_USER} chmod 777 .; $U -o+ 19 nums`, 2, /cannot write to it: permission denied/],
    [`${AS_USER} chmod 600 nums; $U 19 NEWS nums`, 2, /nums: permission denied/],
    [
      `${AS_USER} chown 4321:4321 . nums; exec 3>>nums; $U -o+ 19 nums 3>&-`,
      2,
      /another process has it open/,
    ],
    [
      `${KILLED}; chown 99 .allor-*; allor --recover nums; chown 99 nums; allor --recover nums`,
      2,
      /belongs to user 99/,
    ],
    [`${KILLED}; chown 99 .allor-*-*; allor --recover nums`, 2, /not a private file of yours/],
    [
      'cp NEWS was; ln -s NEWS .allor-$(stat -c %i nums).recover; allor -o+ --write=overwrite 19 nums; cmp NEWS was && cat nums',
      0,
      'seq 19 20',
    ],
  ],
);

const mounted = (options, script) =>
  `mkdir m; unshare -m bash -c 'mount -t tmpfs ${options} none m && cd m && ${script}'`;

examples(
  test,
  ['mounts'],
  [
    [
      "unshare -m sh -c 'mount --bind nums NEWS && allor -o+ --dry-run 19 NEWS | grep -o overwrite && allor -o+ 19 NEWS'; cat nums",
      0,
      'echo overwrite; seq 19 20',
    ],
    [
      mounted('', 'seq 9999 >f; allor -o+ --live 5000 f; s=$?; seq 9999 | cmp - f && exit $s'),
      2,
      /ext4 or XFS/,
    ],
    [
      mounted(
        '-o size=1m',
        'seq 99999 >f; ln f g; allor -o+ 2 f; s=$?; seq 99999 | cmp - f && [ $(ls -A | wc -l) = 2 ] && exit $s',
      ),
      2,
      /no space left/,
    ],
    [
      mounted(
        '-o size=1m',
        'seq 99999 >../big; seq 9 >f; ln f g; allor -o f 2 ../big; s=$?; seq 9 | cmp - f && [ $(ls -A | wc -l) = 2 ] && exit $s',
      ),
      2,
      /no space left/,
    ],
    [
      mounted('-o size=1m', 'seq 99999 >f; cat /dev/zero >fill 2>&-; allor -o+ --head 2 f; cat f'),
      0,
      'seq 2',
    ],
  ],
);

test.run();
