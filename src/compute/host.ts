export type HostArray = Float64Array | Int32Array;

/** Runs the loops of `host-kernels.ts`. */
export interface Host {
  /** The array, moved to where `run` need not copy it. It lasts as long as the backend. */
  share<Values extends HostArray>(array: Values): Values;
  /** Fills the first `count` entries of `output`. */
  run<Inputs extends HostArray[]>(
    kernel: (first: number, end: number, output: Float64Array, ...inputs: Inputs) => void,
    count: number,
    output: Float64Array,
    ...inputs: Inputs
  ): void;
}

export const serialHost: Host = {
  share: (array) => array,
  run: (kernel, count, output, ...inputs) => kernel(0, count, output, ...inputs),
};
