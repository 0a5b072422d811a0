/** The start and end address of each line, in order. Valid until the scanner is asked again. */
export type Hits = Uint32Array;
