import { sum } from "../sequences.js";

export interface Observation {
  readonly x: number;
  readonly y: number;
  readonly standardError: number;
}

export interface Estimate {
  readonly value: number;
  readonly standardError: number;
}

/** Standard errors in half of a 95% interval. */
export const Z95 = 1.959964;

/** The weighted least-squares line through independent observations. Through two, it interpolates. */
export class LineFit {
  readonly slope: Estimate;
  readonly #centre: Observation;

  constructor(observations: readonly Observation[]) {
    const weighted = (term: (observation: Observation) => number): number =>
      sum(
        observations.map((observation) => term(observation) / Math.max(observation.standardError, 1e-9) ** 2),
      );
    const weight = weighted(() => 1);
    const [x, y] = [weighted((each) => each.x) / weight, weighted((each) => each.y) / weight];
    const spread = weighted((each) => (each.x - x) ** 2);
    this.#centre = { x, y, standardError: weight ** -0.5 };
    this.slope = {
      value: weighted((each) => (each.x - x) * (each.y - y)) / spread,
      standardError: spread ** -0.5,
    };
  }

  /** Where the line reaches `level`, with the error that follows to first order. */
  solve(level: number): Estimate {
    const offset = (level - this.#centre.y) / this.slope.value;
    const errorInY = Math.hypot(this.#centre.standardError, offset * this.slope.standardError);
    return { value: this.#centre.x + offset, standardError: errorInY / Math.abs(this.slope.value) };
  }
}
