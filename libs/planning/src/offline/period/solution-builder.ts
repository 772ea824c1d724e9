import { PROVEN_GAP } from '../offline-solver.types.js';
import { computeMean } from '#statistics';
import { NOBODY } from '../../problem/index.js';
import type { Schedule } from '../../problem/index.js';
import type { PeriodDay, PeriodScenario } from './period-day.types.js';
import type { RouteSchedule } from './group.types.js';
import type { CompiledGroup } from './groups/group-compiler.js';
import { sortAscending } from '../../problem/index.js';
import { createPosting, type Posting } from './groups/posting-lister.js';
import type { PeriodSolution } from './period-solution.types.js';
import { computeStarts } from './schedules/route-cost.js';

/** Puts the answers for a day's groups together. */
export class PeriodSolutionBuilder {
  private readonly hires = new Set<number>();
  private readonly wholeDay: number[];
  private readonly costs: number[];
  private readonly schedules: Schedule[];
  /** How far the cost may be above the least possible. */
  private gap = 0;

  constructor(
    private readonly day: PeriodDay,
    scenarios: PeriodScenario[],
  ) {
    this.wholeDay = day.wholeDay.map(() => NOBODY);
    this.costs = scenarios.map(() => 0);
    this.schedules = scenarios.map((patients) => ({
      interpreter: patients.map(() => NOBODY),
      start: patients.map(() => 0),
    }));
  }

  hire(interpreters: Iterable<number>): void {
    for (const interpreter of interpreters) this.hires.add(interpreter);
  }

  post({ interpreterByPatient }: Pick<Posting, 'interpreterByPatient'>): void {
    for (const [patient, interpreter] of interpreterByPatient) this.wholeDay[patient] = interpreter;
  }

  /** Assigns each route to one of `staff`, which must have enough interpreters of each kind. */
  addSchedules(group: CompiledGroup, staff: number[], routeSchedules: RouteSchedule[], gap: number): void {
    const { workforce, caseloads, origins, kindByInterpreter } = group;
    const members = workforce.kinds.map((_, kind) =>
      staff.filter((interpreter) => kindByInterpreter.get(interpreter) === kind),
    );
    this.gap += Math.max(0, gap);
    routeSchedules.forEach(({ routes, cost }, scenario) => {
      const schedule = this.schedules[scenario];
      const used = members.map(() => 0);
      this.costs[scenario] += cost;
      for (const route of routes) {
        const interpreter = members[route.kind][used[route.kind]++];
        computeStarts(workforce, caseloads[scenario], route).forEach((start, index) => {
          const patient = origins[scenario][route.patients[index]];
          schedule.interpreter[patient] = interpreter;
          schedule.start[patient] = start + 1;
        });
      }
    });
  }

  build(timedOut: boolean): PeriodSolution {
    const { day, wholeDay, schedules } = this;
    const hires = sortAscending(this.hires);
    const postingCost = createPosting(day, new Map(wholeDay.entries())).cost;
    const certainCost = hires.reduce((total, hire) => total + day.interpreters[hire].fixedCost, postingCost);
    const scenarioCosts = this.costs.map((cost) => cost + certainCost);
    return withGap(
      { hires, scenarioCosts, wholeDay, schedules, timedOut },
      this.gap,
      certainCost + computeMean(this.costs),
    );
  }
}

export function withGap(
  parts: Omit<PeriodSolution, 'objective' | 'lowerBound' | 'proven'>,
  gap: number,
  objective = computeMean(parts.scenarioCosts),
): PeriodSolution {
  const proven = gap <= PROVEN_GAP;
  const lowerBound = proven ? objective : Math.max(0, objective - gap);
  return { ...parts, objective, lowerBound, proven, timedOut: parts.timedOut && !proven };
}
