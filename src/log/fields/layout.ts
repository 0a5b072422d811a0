/** What the two sides of the field kernel agree on. This file is compiled into it too. */

// What a line is.
export const NO_FIELDS = 0;
export const JSON_LINE = 1;
export const PAIRS_LINE = 2;
/** It starts as a JSON object and does not parse. The members before the damage are in the table. */
export const TORN_LINE = 3;

// What a value is. The span of a string is what stands between its quotes.
export const MISSING = 0;
export const TEXT = 1;
export const ESCAPED_TEXT = 2;
/** A number, `true`, `false` or `null`. */
export const LITERAL = 3;
export const OBJECT = 4;
export const ARRAY = 5;
/** A glance cannot tell. */
export const UNSURE = 6;
/** The text of a pair that a comma ends, as in `db=shop,user=ann`. Its entry also has the end of the whole word. */
export const LISTED_TEXT = 7;

// A table of the keys that are wanted, which the kernel fills with their values. Keys count from 1.
export const MAX_KEYS = 255;
export const MAX_KEY_BYTES = 1024;
export const TABLE_COUNT = 0;
/** For each hash, the first key that has it. */
export const TABLE_HEADS = 16;
/** For each key, what its value is. */
export const TABLE_KINDS = 272;
export const TABLE_ENTRIES = 544;
export const ENTRY_NAME = 0;
export const ENTRY_LENGTH = 4;
export const ENTRY_NEXT = 8;
export const ENTRY_START = 12;
export const ENTRY_END = 16;
export const ENTRY_WHOLE_END = 20;
export const ENTRY_SIZE = 32;

// The kernel's own memory.
/** Where the line's object starts and ends, or the stretch that holds its pairs. */
export const FOUND_START = 0;
export const FOUND_END = 4;
export const PAIR_KEY_START = 8;
export const PAIR_KEY_END = 12;
export const PAIR_START = 16;
export const PAIR_END = 20;
export const PAIR_KIND = 24;
export const GLANCE_KIND = 28;
export const GLANCE_START = 32;
export const GLANCE_END = 36;
/** The value is a member of the line's object itself, under just that name. */
export const GLANCE_IS_OWN = 40;
/** The end of the pair's value if no comma ends it. */
export const PAIR_WHOLE_END = 44;
/** The address of the stack, which all homes in a memory share. */
export const STACK = 48;
export const DECODED_KEY = 64;
export const GLANCE_NAME = DECODED_KEY + MAX_KEY_BYTES * 6;
export const HOME_BYTES = 8192;
/** One bit for each level of nesting, for the longest line. Pages that are never touched cost nothing. */
export const STACK_BYTES = 16 << 20;
