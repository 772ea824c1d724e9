import { ElementaryRoutePricer } from '../routes/elementary-route-pricer.js';
import { MAX_EXACT_PATIENTS } from '../routes/exact-solve-probe.js';
import { ExactProgram } from '../routes/exact-program.js';
import { branchAndPrice } from '../routes/pair-brancher.js';
import { TOLERANCE } from '../group.types.js';
import type { BoundedSchedule, Caseload, Workforce } from '../group.types.js';
import { optimizeDuals, createInitialDuals } from '../bounded/dual-optimizer.js';
import type { WorkMeter } from '../../work-meter.js';
import { scheduleGreedily } from './greedy-scheduler.js';
import { improveSchedule } from './schedule-improver.js';

/** Most scenarios need little work, so an exact search may take this many fair shares. */
const EXACT_SHARES = 4;
const MAX_EXACT_FAILURES = 2;
const SUBGRADIENT_ROUNDS = 1500;
const SUBGRADIENT_SHARE = 0.3;
/** Below this work per patient the bound would be too weak to use, so none is computed. */
const MIN_BOUNDING_WORK = 2e5;

/**
 * Schedules selections in each scenario: exactly where the budget allows, else by local search, with a bound. They share a
 * scenario's program, so every selection but the first takes few steps. Returns schedules by selection and scenario.
 */
export function scheduleCapacities(
  workforce: Workforce,
  caseloads: Caseload[],
  capacities: number[][],
  meter: WorkMeter,
): BoundedSchedule[][] {
  const schedules = capacities.map((): BoundedSchedule[] => []);
  let left = caseloads.length * capacities.length;
  let pricer: ElementaryRoutePricer | undefined;
  let failures = 0;
  for (const caseload of caseloads) {
    let program: ExactProgram | undefined;
    for (const [capacityIndex, capacity] of capacities.entries()) {
      const share = 1 / left--;
      const fairWork = share * meter.remaining;
      let schedule = { ...scheduleGreedily(workforce, caseload, capacity), lowerBound: 0 };
      const isOpen = () => schedule.cost > schedule.lowerBound + TOLERANCE && !meter.isExhausted();
      if (isOpen() && caseload.size <= MAX_EXACT_PATIENTS && failures < MAX_EXACT_FAILURES) {
        program ??= new ExactProgram(workforce, caseload, (pricer ??= new ElementaryRoutePricer(workforce, caseloads)));
        if (program.isEmpty) for (const route of schedule.routes) program.addRoute(route);
        const exactShare = Math.min(0.5, EXACT_SHARES * share);
        schedule = branchAndPrice(program, capacity, schedule, meter.createChild(exactShare * meter.remaining, 0.5));
        failures = schedule.lowerBound < 0.9 * schedule.cost ? failures + 1 : 0;
      }
      if (isOpen()) schedule = improve(workforce, caseload, capacity, schedule, meter.createChild(fairWork, share));
      schedules[capacityIndex].push(schedule);
    }
  }
  return schedules;
}

function improve(
  workforce: Workforce,
  caseload: Caseload,
  capacity: number[],
  start: BoundedSchedule,
  meter: WorkMeter,
): BoundedSchedule {
  const hiring = { baseCapacity: capacity, baseCost: 0, candidates: [] };
  const result =
    meter.budget < MIN_BOUNDING_WORK * caseload.size
      ? undefined
      : optimizeDuals(
          { workforce, caseloads: [caseload], hiring },
          { duals: createInitialDuals([caseload]), selection: [] },
          1,
          SUBGRADIENT_ROUNDS,
          meter.createChild(SUBGRADIENT_SHARE * meter.budget, SUBGRADIENT_SHARE),
        );
  const duals = meter.timedOut ? undefined : result?.duals[0];
  const job = { workforce, caseload, capacity, routes: start.routes, duals, seed: 0 };
  const improved = improveSchedule(job, meter.createChild(meter.remaining));
  return { ...improved, lowerBound: Math.max(start.lowerBound, improved.lowerBound, result?.bound ?? 0) };
}
