import type { PeriodDay } from '../period-day.types.js';
import type { Capacity } from '../group.types.js';
import { computeSubstitutionCost, type CompiledGroup } from '../groups/group-compiler.js';
import { sortAscending } from '../../../problem/index.js';
import type { Posting } from '../groups/posting-lister.js';
import { scheduleGreedily } from '../schedules/greedy-scheduler.js';

export interface PeriodCandidate {
  interpreter: number;
  kind: number;
  cost: number;
}

/** The first stage of substitute group, given a matching of its whole-day inpatients. */
export interface HiringProblem {
  posting: Posting;
  /** Those who take sessions whatever is decided: full-timers and the pinned. */
  staff: number[];
  /** The pinned and the posted part-timers. */
  certainHires: number[];
  baseCapacity: number[];
  baseCost: number;
  /** Cheapest first. */
  candidates: PeriodCandidate[];
  /** For each kind, its indices in `candidates`. */
  candidatesByKind: number[][];
}

/** By candidate: 0 or 1, or a fraction in a relaxation. */
export type Selection = ArrayLike<number>;

const SCENARIOS_FOR_GUESS = 12;
const NEEDED_SHARE = 0.6;

export function buildHiringProblem(
  day: PeriodDay,
  group: CompiledGroup,
  posting: Posting,
  pinnedIn: Set<number>,
): HiringProblem {
  const posted = new Set(posting.interpreterByPatient.values());
  const { kinds } = group.workforce;
  const hiring: HiringProblem = {
    posting,
    staff: [],
    certainHires: [],
    baseCapacity: kinds.map(() => 0),
    baseCost: posting.cost,
    candidates: [],
    candidatesByKind: kinds.map(() => []),
  };
  for (const [interpreter, kind] of group.kindByInterpreter) {
    const { partTime, fixedCost } = day.interpreters[interpreter];
    const isCertain = !partTime || pinnedIn.has(interpreter) || posted.has(interpreter);
    if (!isCertain) {
      hiring.candidates.push({ interpreter, kind, cost: fixedCost });
      continue;
    }
    hiring.baseCost += fixedCost;
    if (partTime) hiring.certainHires.push(interpreter);
    if (posted.has(interpreter)) continue;
    hiring.staff.push(interpreter);
    hiring.baseCapacity[kind]++;
  }
  hiring.candidates.sort((left, right) => left.cost - right.cost);
  hiring.candidates.forEach(({ kind }, index) => hiring.candidatesByKind[kind].push(index));
  return hiring;
}

export function computeCapacity(hiring: HiringProblem, selection: Selection): number[] {
  const capacity = [...hiring.baseCapacity];
  hiring.candidates.forEach(({ kind }, index) => (capacity[kind] += selection[index]));
  return capacity;
}

export function computeSelectionCost(hiring: HiringProblem, selection: Selection): number {
  return hiring.candidates.reduce((total, { cost }, index) => total + cost * selection[index], hiring.baseCost);
}

/** Takes the cheapest candidates of each kind that make up a capacity. */
export function toCheapestSelection(hiring: HiringProblem, capacity: Capacity): number[] {
  const selection = hiring.candidates.map(() => 0);
  hiring.candidatesByKind.forEach((indices, kind) => {
    const required = capacity[kind] - hiring.baseCapacity[kind];
    indices.forEach((index, rank) => (selection[index] = Math.max(0, Math.min(1, required - rank))));
  });
  return selection;
}

/** For each candidate, the earlier ones that can replace it at no extra cost. Some optimum hires those first. */
export function listDominators(group: CompiledGroup, { candidates }: HiringProblem): number[][] {
  const kinds = [...new Set(candidates.map(({ kind }) => kind))];
  const extra = new Map(
    kinds.map((substitute) => [
      substitute,
      new Map(kinds.map((replaced) => [replaced, computeSubstitutionCost(group, substitute, replaced)])),
    ]),
  );
  const isDominating = (left: PeriodCandidate, right: PeriodCandidate) =>
    left.cost + (extra.get(left.kind)?.get(right.kind) ?? Infinity) <= right.cost;
  return candidates.map((candidate, index) =>
    [...candidates.keys()].filter((replaced) => replaced < index && isDominating(candidates[replaced], candidate)),
  );
}

/** Groups the candidates by the demand classes that they may serve. */
export function groupCandidatesByClasses(
  { classesBySkill, workforce }: CompiledGroup,
  { candidates }: HiringProblem,
): number[][] {
  const parts = new Map<string, number[]>();
  candidates.forEach(({ kind }, candidate) => {
    const key = [...classesBySkill[workforce.kinds[kind].skill]].join();
    parts.set(key, [...(parts.get(key) ?? []), candidate]);
  });
  return [...parts.values()];
}

/** For each set of classes, selects as many as a greedy schedule with hiring uses in `NEEDED_SHARE` of the scenarios. */
export function buildInitialSelection(group: CompiledGroup, hiring: HiringProblem): number[] {
  const { candidates, candidatesByKind, baseCapacity } = hiring;
  const selection = candidates.map(() => 0);
  const everyone = baseCapacity.map((count, kind) => count + candidatesByKind[kind].length);
  const getCandidate = (kind: number, copy: number) => candidatesByKind[kind][copy - baseCapacity[kind]] ?? -1;
  const getOpeningCost = (kind: number, copy: number) => candidates[getCandidate(kind, copy)]?.cost ?? 0;
  const days = group.caseloads.slice(0, candidates.length > 0 ? SCENARIOS_FOR_GUESS : 0).map((caseload) => {
    const copies = baseCapacity.map(() => 0);
    const { routes } = scheduleGreedily(group.workforce, caseload, everyone, getOpeningCost);
    return new Set(routes.map(({ kind }) => getCandidate(kind, copies[kind]++)));
  });
  const uses = candidates.map((_, candidate) => days.filter((hired) => hired.has(candidate)).length);
  for (const part of groupCandidatesByClasses(group, hiring)) {
    const counts = sortAscending(days.map((hired) => part.filter((candidate) => hired.has(candidate)).length));
    const byUsage = part.toSorted((left, right) => uses[right] - uses[left]);
    for (const candidate of byUsage.slice(0, counts[Math.floor(counts.length * NEEDED_SHARE)]))
      selection[candidate] = 1;
  }
  return selection;
}
