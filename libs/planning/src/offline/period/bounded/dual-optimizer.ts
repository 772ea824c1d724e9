import { DualAscent } from '../../dual-ascent.js';
import type { Caseload, Workforce } from '../group.types.js';
import type { HiringProblem } from '../master/hiring-problem.js';
import { computeTypicalWaitingCost } from '../schedules/route-cost.js';
import type { WorkMeter } from '../../work-meter.js';
import { LoadTable } from './load-table.js';

/** A dual for each patient of each scenario, and the share of each candidate that goes with them. */
export interface DualSolution {
  duals: Float64Array[];
  selection: number[];
}

export interface SubgradientResult extends DualSolution {
  bound: number;
  /** For each candidate: its fixed cost less what it earns at these duals. */
  margins: number[];
}

export interface SubgradientProblem {
  workforce: Workforce;
  caseloads: Caseload[];
  hiring: Pick<HiringProblem, 'baseCapacity' | 'baseCost' | 'candidates'>;
}

const FIRST_STEP = 1;
const LAST_STEP = 0.004;
/** `AscentOptions.baseSteps`, as a share of a typical session's waiting cost. */
const BASE_STEP_SHARE = 0.05;
const AVERAGED_SHARE = 0.05;
/** The selection oscillates slowly. A mean over less than one period would depend on the phase at the last round. */
const SELECTION_AVERAGED_SHARE = 0.2;
const HIRING_STEP = 0.2;
const HIRING_LEAD = 1.5;
/** Skills without capacity are priced only once in this many rounds. */
const FULL_ROUND_EVERY = 5;

export function createInitialDuals(caseloads: Caseload[]): Float64Array[] {
  return caseloads.map(({ waitCost, length, unserved }) =>
    waitCost.map((cost, patient) => Math.min(unserved[patient], (cost * length[patient]) / 10)),
  );
}

/**
 * Raises the Lagrangian bound by subgradient steps with momentum, while the share taken of each candidate follows its
 * margin. It spends the meter's budget, or stops after `maxRounds`. `stepScale` below 1 suits a start near the optimum.
 */
export function optimizeDuals(
  problem: SubgradientProblem,
  start: DualSolution,
  stepScale: number,
  maxRounds: number,
  meter: WorkMeter,
): SubgradientResult {
  const { workforce, caseloads, hiring } = problem;
  const table = new LoadTable(workforce);
  const ascent = new DualAscent(
    {
      initialDuals: start.duals,
      maxDuals: caseloads.map(({ unserved }) => unserved),
      baseSteps: caseloads.map((caseload) => BASE_STEP_SHARE * computeTypicalWaitingCost(caseload)),
      firstStep: FIRST_STEP * stepScale,
      lastStep: LAST_STEP,
      momentumWindow: computeMomentumWindow(problem, start.selection),
      averagedShare: AVERAGED_SHARE,
      maxRounds,
    },
    meter,
  );
  const { duals, meanDuals, coverages } = ascent;
  const earnings = workforce.kinds.map(() => 0);
  let anchor = start.selection;
  let selection = anchor;
  const meanSelection = [...selection];

  /** Updates `earnings` and `coverages`. The bound that it returns is valid only after a full round. */
  const price = (at: Float64Array[], isFull: boolean): number => {
    const capacity = [...hiring.baseCapacity];
    hiring.candidates.forEach(({ kind }, candidate) => (capacity[kind] += selection[candidate]));
    for (const coverage of coverages) coverage.fill(0);
    for (const [skill, { kinds }] of workforce.skills.entries()) {
      if (!isFull && kinds.every((kind) => capacity[kind] === 0)) continue;
      for (const kind of kinds) earnings[kind] = 0;
      for (let scenario = 0; scenario < caseloads.length; scenario++) {
        table.fill(caseloads[scenario], skill, at[scenario]);
        for (const kind of kinds) {
          earnings[kind] -= table.findMinCost(kind) / caseloads.length;
          if (capacity[kind] === 0) continue;
          for (const patient of table.getChosenPatients()) coverages[scenario][patient] += capacity[kind];
        }
      }
      meter.add(table.work);
      table.work = 0;
      if (meter.isOverdrawn()) return -Infinity;
    }
    const dualTotal = at.reduce((total, list) => list.reduce((sum, amount) => sum + amount, total), 0);
    return dualTotal / caseloads.length + computeMinHiringCost(hiring, earnings);
  };

  let bound = -Infinity;
  while (!ascent.isFinished) {
    const isFull = ascent.round % FULL_ROUND_EVERY === 0;
    const value = price(duals, isFull);
    if (isFull) bound = Math.max(bound, value);
    ascent.step();
    const selectionAveraging = Math.min(1, ascent.pace / SELECTION_AVERAGED_SHARE);
    const returns = hiring.candidates.map(({ kind, cost }) => (earnings[kind] - cost) / Math.max(cost, 1));
    const shiftSelection = (by: number) =>
      anchor.map((share, candidate) => Math.max(0, Math.min(1, share + by * returns[candidate])));
    anchor = shiftSelection(HIRING_STEP);
    selection = shiftSelection(HIRING_LEAD);
    selection.forEach(
      (share, candidate) => (meanSelection[candidate] += selectionAveraging * (share - meanSelection[candidate])),
    );
  }
  if (ascent.round > 0) bound = Math.max(bound, price(meanDuals, true));
  const margins = hiring.candidates.map(({ kind, cost }) => cost - earnings[kind]);
  return { bound, duals: meanDuals, selection: meanSelection, margins };
}

/** The least that fixed costs less earnings can come to, given what one interpreter of each kind earns. */
function computeMinHiringCost(
  { baseCapacity, baseCost, candidates }: SubgradientProblem['hiring'],
  earnings: number[],
): number {
  const ofStaff = baseCapacity.reduce((total, count, kind) => total - count * earnings[kind], baseCost);
  return candidates.reduce((total, { kind, cost }) => total + Math.min(0, cost - earnings[kind]), ofStaff);
}

/** Interpreters of one skill all pick much the same route, so a gradient means little until that many are averaged. */
function computeMomentumWindow({ workforce, hiring }: SubgradientProblem, selection: number[]): number {
  const sizes = workforce.skills.map(({ kinds }) =>
    kinds.reduce((total, kind) => total + hiring.baseCapacity[kind], 0),
  );
  hiring.candidates.forEach(({ kind }, candidate) => (sizes[workforce.kinds[kind].skill] += selection[candidate]));
  return Math.max(10, 3.5 * Math.max(0, ...sizes));
}
