/** f = λw/(λw + λn) */
export function fractionalFlow(wetting: number, nonwetting: number): number {
  return wetting > 0 ? wetting / (wetting + nonwetting) : 0;
}

/** f′ = (λw′·λn − λw·λn′)/(λw + λn)² */
export function fractionSlope(
  wetting: number,
  nonwetting: number,
  wettingSlope: number,
  nonwettingSlope: number,
): number {
  return (wettingSlope * nonwetting - wetting * nonwettingSlope) / ((wetting + nonwetting) * (wetting + nonwetting));
}

/** m = λw·λn/(λw + λn), the mobility with which the phases pass each other. */
export function counterMobility(wetting: number, nonwetting: number): number {
  return fractionalFlow(wetting, nonwetting) * nonwetting;
}
