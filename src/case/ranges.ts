export interface Range {
  readonly holds: (value: number) => boolean;
  readonly words: string;
}

export const ANY: Range = { holds: Number.isFinite, words: "must be finite" };
export const POSITIVE: Range = { holds: (value) => value > 0, words: "must be positive" };
export const NOT_NEGATIVE: Range = { holds: (value) => value >= 0, words: "must not be negative" };
export const SHARE: Range = { holds: (value) => value >= 0 && value <= 1, words: "must be between 0 and 1" };
