import type { PeriodDay, PeriodScenario } from './period-day.types.js';
import { solvePeriodDay } from './period-day-solver.js';
import type { PeriodSolveOptions, PeriodSolution } from './period-solution.types.js';
import { improvingTask } from './schedules/schedule-improver.js';
import type { Task } from '../task-runner.js';
import { costingTask } from './decision-evaluator.js';

/** One whole solve in one thread. */
export const solvingTask: Task<
  { day: PeriodDay; scenarios: PeriodScenario[]; options: PeriodSolveOptions; deadline?: number },
  PeriodSolution
> = {
  name: 'period.solving',
  run: ({ day, scenarios, options, deadline }) => solvePeriodDay(day, scenarios, options, { deadline }),
};

export const PERIOD_TASKS: Task<never, unknown>[] = [solvingTask, costingTask, improvingTask];
