// Decides when pressure and saturation are solved together. That costs several plain steps, so it is tried only when
// the flux keeps swinging back and forth, and kept only while it buys much longer steps.

export interface Coupling {
  /** Steps that a swinging flux has cut, since the last coupled one. */
  readonly swings: number;
  /** The swings that it takes to try coupling. */
  readonly patience: number;
  /** While coupled: the plain step that it must beat, and how many steps in a row have not. */
  readonly plainStep?: number;
  readonly shortSteps: number;
}

export const UNCOUPLED: Coupling = { swings: 0, patience: 4, shortSteps: 0 };

const LEAST_GAIN = 3;
const MOST_SHORT_STEPS = 12;

/** With fewer plain steps than this left in the run, coupling is not worth a try. */
const LEAST_STEPS_LEFT = 100;

export function nextCoupling(coupling: Coupling, step: number, timeLeft: number, swung: boolean): Coupling {
  const { patience, plainStep } = coupling;
  if (plainStep === undefined) {
    const swings = coupling.swings + (swung ? 1 : 0);
    const worthTrying = swings >= patience && timeLeft > LEAST_STEPS_LEFT * step;
    return worthTrying ? { ...UNCOUPLED, patience, plainStep: step } : { ...coupling, swings };
  }
  const shortSteps = step < LEAST_GAIN * plainStep ? coupling.shortSteps + 1 : 0;
  return shortSteps > MOST_SHORT_STEPS ? { ...UNCOUPLED, patience: 2 * patience } : { ...coupling, shortSteps };
}
