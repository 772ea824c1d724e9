import { Random } from '#statistics';
import { TOLERANCE } from '../group.types.js';
import type { BoundedSchedule, Caseload, PeriodRoute, Workforce } from '../group.types.js';
import { isProgramAffordable, StabilizedProgram } from '../bounded/stabilized-program.js';
import type { Task } from '../../task-runner.js';
import { WorkMeter, type Allowance, type Metered } from '../../work-meter.js';
import { scheduleGreedily } from './greedy-scheduler.js';
import { ScheduleAnnealer, estimateAnnealingWork } from './schedule-annealer.js';
import { ScheduleRebuilder } from './schedule-rebuilder.js';

/** The program is solved if its expected work is within the first share of the budget, and stopped at the second. */
const EXPECTED_PROGRAM_SHARE = 0.1;
const PROGRAM_SHARE = 0.4;
/** Of what is left after the program, when parts can be rebuilt. */
const ANNEALING_SHARE = 0.3;
/** A schedule within this share of its bound is left as it is. */
const GAP_TOLERANCE = 0.002;

export interface ImprovementJob {
  workforce: Workforce;
  caseload: Caseload;
  capacity: number[];
  /** Greedy routes when absent. */
  routes?: PeriodRoute[];
  /** Near the best for this selection. Without them there is only annealing, and no bound. */
  duals?: Float64Array;
  seed: number;
}

/** Schedules one large scenario: anneals it, then rebuilds it by parts at `job.duals` or at its program's duals. */
export function improveSchedule(job: ImprovementJob, meter: WorkMeter): BoundedSchedule {
  const { workforce, caseload, capacity, duals } = job;
  const { routes = scheduleGreedily(workforce, caseload, capacity).routes } = job;
  const random = new Random(job.seed, 'annealing');
  const anneal = (share: number) =>
    new ScheduleAnnealer(workforce, caseload, capacity, random).run(
      routes,
      meter.createChild(Math.min(share * meter.remaining, estimateAnnealingWork(caseload)), share),
    );
  if (!duals) return { ...anneal(1), lowerBound: 0 };

  let lowerBound = 0;
  let guidingDuals = duals;
  if (isProgramAffordable(workforce, [duals], EXPECTED_PROGRAM_SHARE * meter.budget)) {
    const program = new StabilizedProgram(workforce, caseload, duals);
    program.relaxZeroDualRows();
    program.setCapacity(capacity);
    for (const route of routes) program.addRoute(route);
    const { bound, isSolved } = program.solve(Infinity, meter.createChild(PROGRAM_SHARE * meter.budget, PROGRAM_SHARE));
    lowerBound = Math.max(0, bound);
    if (isSolved) guidingDuals = program.duals;
  }
  const rebuilder = new ScheduleRebuilder(workforce, caseload, capacity, guidingDuals, random);
  return { ...rebuilder.run(anneal(ANNEALING_SHARE), (1 + GAP_TOLERANCE) * lowerBound + TOLERANCE, meter), lowerBound };
}

export const improvingTask: Task<ImprovementJob & Allowance, Metered<BoundedSchedule>> = {
  name: 'period.improving',
  run: (input) => WorkMeter.measure(input, (meter) => improveSchedule(input, meter)),
};
