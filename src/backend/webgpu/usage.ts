/** Node has no global `GPUBufferUsage`. `GPUMapMode.READ` equals `mapRead`. */
export const USAGE = { mapRead: 1, copySource: 4, copyTarget: 8, uniform: 64, storage: 128, queryResolve: 512 };
