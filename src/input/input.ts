/** A path, `-` for stdin, or a stream of bytes. */
export type Input = string | AsyncIterable<Uint8Array | string>;
