import { NOBODY } from '../../../problem/index.js';
import { countPeriodsOnDuty, computePostingCost } from '../period-day.js';
import type { PeriodDay } from '../period-day.types.js';
import { computeSubstitutionCost, type CompiledGroup } from './group-compiler.js';

/** Who stays with each whole-day inpatient of a group. */
export interface Posting {
  /** From the index in `Day.wholeDay` to an interpreter, or `NOBODY`. */
  interpreterByPatient: Map<number, number>;
  /** Without fixed costs. */
  cost: number;
}

const MAX_STEPS = 2000;

/**
 * The ways to cover as many whole-day inpatients as possible with as few part-timers as possible, the likeliest best
 * first. A way is left out when another is sure to be as good.
 */
export function listPostings(day: PeriodDay, group: CompiledGroup, pinnedIn: Set<number>, max: number): Posting[] {
  const patients = listWholeDayPatients(day, group.demandClasses);
  if (patients.length === 0) return [{ interpreterByPatient: new Map(), cost: 0 }];
  const mayServe = new Map(group.interpreters.map((index) => [index, [] as number[]]));
  for (const patient of patients) {
    for (const index of day.demandClasses[day.wholeDay[patient].demandClass].eligible)
      mayServe.get(index)?.push(patient);
  }
  const candidates = group.interpreters
    .map((index) => describe(day, group, index, mayServe.get(index) ?? [], pinnedIn))
    .filter((candidate) => candidate.patients.size > 0 && countPeriodsOnDuty(day.interpreters[candidate.index]) > 0)
    .sort(
      (left, right) =>
        left.partTime - right.partTime ||
        left.fixedCost + left.cost - (right.fixedCost + right.cost) ||
        left.versatility - right.versatility ||
        right.mostPay - left.mostPay,
    );
  const isAsGood = (left: Candidate, right: Candidate) =>
    left.partTime === right.partTime &&
    left.cost <= right.cost &&
    left.fixedCost <= right.fixedCost &&
    [...right.patients].every((patient) => left.patients.has(patient)) &&
    computeSubstitutionCost(group, right.kind, left.kind) === 0;

  const preferred = complete([], candidates, patients);
  const countPartTimers = (subset: Candidate[]) => subset.filter((candidate) => candidate.partTime).length;
  const subsets = [preferred];
  let steps = 0;
  // Each further selection keeps a beginning of a known one, drops its next member and takes the best that remains.
  const branch = (subset: Candidate[], from: number, allowed: Candidate[]) => {
    for (let index = subset.length - 1; index >= from && subsets.length < max && steps++ < MAX_STEPS; index--) {
      const dropped = subset[index];
      const kept = subset.slice(0, index);
      const rest = allowed.slice(allowed.indexOf(dropped) + 1).filter((alternative) => !isAsGood(dropped, alternative));
      const alternative = complete(kept, rest, patients);
      if (alternative.length < preferred.length || countPartTimers(alternative) > countPartTimers(preferred)) continue;
      subsets.push(alternative);
      branch(alternative, index, rest);
    }
  };
  branch(preferred, 0, candidates);
  return subsets.map((subset) => {
    const matched = match(subset, patients);
    return createPosting(day, new Map(patients.map((patient) => [patient, matched.get(patient)?.index ?? NOBODY])));
  });
}

/** Descending by unserved cost. */
function listWholeDayPatients(day: PeriodDay, demandClasses: number[]): number[] {
  return [...day.wholeDay.keys()]
    .filter((patient) => demandClasses.includes(day.wholeDay[patient].demandClass))
    .sort((left, right) => day.wholeDay[right].unservedCost - day.wholeDay[left].unservedCost);
}

export function createPosting(day: PeriodDay, interpreterByPatient: Map<number, number>): Posting {
  let cost = 0;
  for (const [index, interpreter] of interpreterByPatient) {
    const patient = day.wholeDay[index];
    cost +=
      interpreter === NOBODY ? patient.unservedCost : computePostingCost(day, day.interpreters[interpreter], patient);
  }
  return { interpreterByPatient, cost };
}

type Candidate = ReturnType<typeof describe>;

function describe(day: PeriodDay, group: CompiledGroup, index: number, patients: number[], pinnedIn: Set<number>) {
  const interpreter = day.interpreters[index];
  const kind = group.kindByInterpreter.get(index) ?? 0;
  const { skill, pay } = group.workforce.kinds[kind];
  return {
    index,
    kind,
    patients: new Set(patients),
    partTime: Number(interpreter.partTime),
    fixedCost: pinnedIn.has(index) ? 0 : interpreter.fixedCost,
    // All inpatients wait at one rate, so the cost depends on the interpreter alone.
    cost: patients.length > 0 ? computePostingCost(day, interpreter, day.wholeDay[patients[0]]) : 0,
    versatility: group.classesBySkill[skill].size,
    mostPay: pay[pay.length - 1],
  };
}

/** Adds candidates in order, each if everyone chosen can then still have a patient. */
function complete(kept: Candidate[], candidates: Candidate[], patients: number[]): Candidate[] {
  const matching = new Map<number, Candidate>();
  const index = (candidate: Candidate) => augment(candidate, (member) => member.patients, matching, new Set());
  return [...kept, ...candidates].filter((candidate) => matching.size < patients.length && index(candidate));
}

function match(subset: Candidate[], patients: number[]): Map<number, Candidate> {
  const matching = new Map<Candidate, number>();
  const listOptions = (patient: number) => subset.filter((candidate) => candidate.patients.has(patient));
  for (const patient of patients) augment(patient, listOptions, matching, new Set());
  return new Map([...matching].map(([candidate, patient]) => [patient, candidate]));
}

/** Searches for an augmenting path from `vertex`, and applies it to `matching`. */
function augment<Seeker, Place>(
  vertex: Seeker,
  listOptions: (vertex: Seeker) => Iterable<Place>,
  matching: Map<Place, Seeker>,
  tried: Set<Place>,
): boolean {
  const options = [...listOptions(vertex)];
  for (const index of [...options.filter((option) => !matching.has(option)), ...options]) {
    if (tried.has(index)) continue;
    tried.add(index);
    const occupant = matching.get(index);
    if (occupant !== undefined && !augment(occupant, listOptions, matching, tried)) continue;
    matching.set(index, vertex);
    return true;
  }
  return false;
}
