import type { Linearized } from "../flux/laws.ts";
import type { FaceLaw } from "./face-law.ts";
import type { int } from "../physics/integers.ts";

/** Says what the pressure unknown x means, and so what total flux a drop in it drives. */
export interface Formulation {
  /** Present if kernels can take it in WebAssembly. */
  readonly kind?: "phase";
  /** u and ∂u/∂δ of a connection, a ghost's included. */
  totalAtDrop(c: int, drop: number): Linearized;
  /** Whether the total flux is steadier than x from one saturation to the next, and the face law gives its drop. */
  readonly startsFromFlux: boolean;
  /** Whether x + ρw·Φ is the global pressure, and not the wetting phase's. */
  readonly isGlobal: boolean;
  /** The share of its mobility with which a volume takes part in the total flux. */
  openness(volume: int): number;
}

/** The face law as it stands, for x = pw − ρw·Φ. */
export class PhaseFormulation implements Formulation {
  readonly kind = "phase";
  readonly isGlobal = false;
  readonly startsFromFlux: boolean;

  constructor(private readonly law: FaceLaw) {
    this.startsFromFlux = law.capillary;
  }

  totalAtDrop(c: int, drop: number): Linearized {
    return this.law.lineAtDrop(c, drop);
  }

  openness(_volume: int): number {
    return 1;
  }
}
