import { type Choice, chooseMethod } from "../engine/method-choice.js";
import type { Finding, Trial } from "../engine/trials.js";

interface Numbered {
  readonly round: number;
  readonly place: number;
}

/** Hands out the trials of one point's choice of method, and takes their findings in any order. */
export class TrialRounds {
  readonly #asking: ReturnType<typeof chooseMethod>;
  #step: ReturnType<ReturnType<typeof chooseMethod>["next"]>;
  #round = 0;
  #issued = 0;
  readonly #findings = new Map<number, Finding>();

  constructor(counter: string, isRough?: boolean) {
    this.#asking = chooseMethod(counter, isRough);
    this.#step = this.#asking.next();
  }

  get isOver(): boolean {
    return this.#step.done === true;
  }

  /** As it stands. */
  get choice(): Choice {
    return this.#step.done ? this.#step.value : { sampling: this.#step.value.meanwhile };
  }

  get hasTrial(): boolean {
    return this.#issued < this.#trials.length;
  }

  nextTrial(): Trial & Numbered {
    return { ...this.#trials[this.#issued], round: this.#round, place: this.#issued++ };
  }

  /** Returns true if that ends a round. One late trial ends it at once. */
  accept({ round, place }: Numbered, finding: Finding): boolean {
    if (round !== this.#round) return false;
    this.#findings.set(place, finding);
    if (!finding.isLate && this.#findings.size < this.#trials.length) return false;
    this.#step = this.#asking.next([...this.#findings].sort(([a], [b]) => a - b).map(([, each]) => each));
    [this.#round, this.#issued] = [round + 1, 0];
    this.#findings.clear();
    return true;
  }

  get #trials(): readonly Trial[] {
    return this.#step.done ? [] : this.#step.value.trials;
  }
}
