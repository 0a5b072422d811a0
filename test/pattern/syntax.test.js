const { examples } = require('../support/shell');
const { suite } = require('../support/suite');

const test = suite('pattern syntax and limits');
const times = (text, count) => `$(node -p "'${text}'.repeat(${count})")`;

examples(
  test,
  [],
  [
    ["printf 'а\\nz\\nя\\n' | LC_ALL=C allor --only '[б-я]'", 0, 'echo я'],
    ["printf 'é\\n1\\n' | allor -P --only '^\\D$'", 0, 'echo é'],
    ["printf 'ab ab\\nab ba\\n' | allor -P --only '(?<w>\\w+) \\k<w>$'", 0, 'echo ab ab'],
    ["printf 'a.c\\nabc\\n' | allor -P --only '(?x) \\Qa.\\E c # comment'", 0, 'echo a.c'],
    ["printf 'café!\\n' | allor -P --only '(?<=café)!'", 0, 'echo café!'],
    ["printf 'a\\nb\\0' | allor -qzP '(?m)^b'", 0],
    ["printf 'cafe\\xcc\\x81\\n' | allor -qU café", 1],
    ["printf 'cafe\\xcc\\x81 x\\n' | allor -q 'café\\>'", 0],
    ["allor -P '\\p{Letter}' nums", 2, /unknown or not supported/],
    ["allor '[[:alfa:]]' nums", 2, /no class \[:alfa:\]/],
    ["allor '[:digit:]' nums", 2, /\[\[:digit:\]\]/],
    ["allor -E '(a)|\\1' nums", 2, /refers to no group/],
    ["allor -P '(?>a)' nums", 2, /atomic group/],
    ["allor -P 'a++' nums", 2, /possessive/],
    ["allor -P '(a(?1))' nums", 2, /recursion/],
    ["allor -P '(*SKIP)' nums", 2, /verb/],
    ["allor -P '\\X' nums", 2, /grapheme/],
    ["allor -P '(?<=a+)b' nums", 2, /fixed length/],

    [`echo ${times('a', 6000)} | allor -q '.*a.*b.*c$'`, 1],
    [`echo ${times('a', 6000)}! | allor -qwE '^(a*)*(a|aa)*x?$'`, 1],
    [`echo ${times('a', 50)}! | allor -qE '^(a+)+\\1$!'`, 1],
    [`echo ${times('a', 50)}b | allor -qP '^(a+)+(?!b)\\1(?=c)'`, 2, /limit on backtracking/],
    [`echo ${times('a', 32767)} | allor -qE '[ab]{32767}'`, 0],
    [`echo ${times('a', 32766)} | allor -qE '[ab]{32767}'`, 1],
    ["allor -E 'a{32768}' nums", 2, /limit of 32767/],
    [`allor -E "${times('(', 250)}19${times(')', 250)}" nums`, 0, 'seq 19 20'],
    [`allor -P "${times('(a|', 250)}19${times(')+', 250)}(?!x)" nums`, 0, 'seq 19 20'],
    [`allor -E "${times('(', 251)}19${times(')', 251)}" nums`, 2, /limit of 250/],
    [`allor -E "a${times('*', 251)}" nums`, 2, /limit of 250/],
    ["node -p \"'a'.repeat(999000)\" | allor -qE '^(a{1000}){999}$'", 0],
    ["allor -E '(a{1000}){1001}' nums", 2, /size limit of 1000000/],
    [`node -p "'19(?#' + 'x'.repeat(4 * 2 ** 20 - 7) + ')'" >p; allor -Pf p nums`, 0, 'seq 19 20'],
    [`echo ${times('a', 23)}b | allor -qP '^(a+)+(?!b)\\1(?=c)'`, 1],
    ['allor -f /dev/zero nums', 2, /size limit of 4 MiB/],
    [
      "seq -f 'id-%g-of-the-long-list' 10000 >p; printf 'x\\nan id-9876-of-the-long-list\\n' | allor -Ff p",
      0,
      'echo an id-9876-of-the-long-list',
    ],
  ],
);

test.run();
