/** A branch of the search: two patients share an interpreter or stay unserved together, or they never share one. */
export interface PairRule {
  first: number;
  second: number;
  together: boolean;
}

/** Rules by patient. */
export class PairRules {
  readonly partners: number[][];
  readonly conflicts: number[][];

  constructor(
    size: number,
    private readonly rules: PairRule[],
  ) {
    this.partners = new Array<number[]>(size).fill([]);
    this.conflicts = new Array<number[]>(size).fill([]);
    for (const { first, second, together } of rules) {
      const lists = together ? this.partners : this.conflicts;
      lists[first] = [...lists[first], second];
      lists[second] = [...lists[second], first];
    }
  }

  allow(patients: number[]): boolean {
    return this.rules.every(({ first, second, together }) =>
      together
        ? patients.includes(first) === patients.includes(second)
        : !(patients.includes(first) && patients.includes(second)),
    );
  }

  /** Returns the dual of `patient` plus those of all patients that must share its route. */
  sumLinkedDuals(patient: number, duals: Float64Array): number {
    if (this.partners[patient].length === 0) return duals[patient];
    const tied = new Set([patient]);
    for (const member of tied) for (const partner of this.partners[member]) tied.add(partner);
    let worth = 0;
    for (const member of tied) worth += duals[member];
    return worth;
  }
}
