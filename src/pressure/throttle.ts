/**
 * Lowers the upstream mobility `wetting` to `throttled` over the first `reach` Pa of the drop, which keeps the flux
 * continuous and rising. `parts[0]` and `parts[2]` hold λw and the wetting flux over T; of several throttles the tightest stays.
 */
export function throttleWetting(
  parts: Float64Array,
  wetting: number,
  throttled: number,
  reach: number,
  drop: number,
): void {
  const flux = wetting * drop - Math.sign(drop) * (wetting - throttled) * Math.min(Math.abs(drop), reach);
  if (!(Math.abs(flux) < Math.abs(parts[2]))) return;
  parts[0] = Math.abs(drop) <= reach ? throttled : wetting;
  parts[2] = flux;
}
