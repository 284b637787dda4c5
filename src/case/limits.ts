// Sizes past which input is refused before any memory is spent on it. They lie above real use.
export const MOST_CELLS = 50_000_000;
export const MOST_OUTPUTS = 100_000;
export const MOST_ROCKS = 10_000;
export const MOST_SUBSTEPS = 1e9;
export const MOST_GIVEN_STEPS = 1e9;
