/** A whole number, which WebAssembly holds in 32 bits. A kernel types every index so, and every real as `number`. */
export type int = number;
