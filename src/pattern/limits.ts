export const MAX_REPEAT = 32767;
/** Groups and repeats inside one another. */
export const MAX_DEPTH = 250;
/** Characters, branches and anchors in the patterns of one option, with repeats written out. */
export const MAX_STEPS = 1_000_000;
/** Moves of the backtracker on one line. */
export const MAX_BACKTRACKING = 200_000_000;
/** The text of the patterns of one option. */
export const MAX_PATTERN_BYTES = 4 << 20;
