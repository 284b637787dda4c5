// The kernels of the Krylov iterations and of the explicit substeps.
import { compiled } from "../../../compute/host.ts";
import { addScaled, dot, norm } from "../../../flux/lanes.ts";

export * from "./sparse.ts";
export * from "./symmetric.ts";
export * from "./transport.ts";
export * from "./second-order.ts";
export * from "./update.ts";
export * from "./blocks.ts";
export { addScaled, dot, norm };

compiled({ addScaled, dot, norm });
