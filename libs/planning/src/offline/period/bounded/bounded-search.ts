import { computeMean } from '#statistics';
import type { CompiledGroup } from '../groups/group-compiler.js';
import {
  computeCapacity,
  computeSelectionCost,
  groupCandidatesByClasses,
  toCheapestSelection,
} from '../master/hiring-problem.js';
import type { Incumbent } from '../master/benders-subproblem.js';
import { estimateAnnealingWork } from '../schedules/schedule-annealer.js';
import { improvingTask } from '../schedules/schedule-improver.js';
import type { TaskRunner } from '../../task-runner.js';
import { staggerDeadlines, type WorkMeter } from '../../work-meter.js';
import { optimizeDuals, createInitialDuals, type SubgradientResult, type DualSolution } from './dual-optimizer.js';
import { createProgramSearch } from './program-search.js';
import { listNeighbors, roundSelection } from './selection-rounding.js';

/** `share` is of the budget. The second phase runs only if the linear programs are too expensive. */
const FIRST_PHASE = { heat: 1, rounds: 500, share: 0.3 };
const SECOND_PHASE = { heat: 0.1, rounds: 1500, share: 0.25 };
const TRIAL_SHARE = 0.015;
const LAST_SCHEDULING_SHARE = 0.3;
/** A trial anneals for at most this share of what is useful. */
const TRIAL_THOROUGHNESS = 0.05;
const MAX_TRIALS = 10;

/** No other selection is tried once the best is within this share of the bound. */
const GAP_TOLERANCE = 0.01;

/** A selection to schedule. With duals, its schedules are also rebuilt by parts. */
interface Finalist {
  selection: number[];
  duals?: Float64Array[];
}

/**
 * Hires for a group with too many routes to solve exactly. Lagrangian duals give a first bound and selection. Linear
 * programs started from them give better ones, where the budget allows. Local search then schedules the selection.
 */
export class BoundedSearch {
  private readonly tried = new Set<string>();
  private lowerBound: number;

  constructor(
    private readonly group: CompiledGroup,
    private best: Incumbent,
    private readonly meter: WorkMeter,
    private readonly runner: TaskRunner,
    private readonly report: (cost: number, lowerBound: number) => void,
  ) {
    this.lowerBound = best.hiring.baseCost;
  }

  async run(): Promise<{ best: Incumbent; lowerBound: number }> {
    const { meter, group } = this;
    const result = this.runSubgradientPhase(
      { duals: createInitialDuals(group.caseloads), selection: this.best.selection },
      FIRST_PHASE,
    );
    await this.trySelection(this.round(result));
    const finalist = (await this.chooseByPrograms(result)) ?? (await this.chooseByTrials(result));
    await this.schedule(finalist, meter.createChild(meter.remaining));
    return { best: this.best, lowerBound: this.lowerBound };
  }

  private runSubgradientPhase(
    start: DualSolution,
    { heat: stepScale, rounds, share }: typeof FIRST_PHASE,
  ): SubgradientResult {
    const { meter, group } = this;
    const step = meter.createChild(share * meter.budget, 1.3 * share);
    const result = optimizeDuals({ ...group, hiring: this.best.hiring }, start, stepScale, rounds, step);
    this.lowerBound = Math.max(this.lowerBound, result.bound);
    return result;
  }

  private round(result: SubgradientResult): number[] {
    return roundSelection(groupCandidatesByClasses(this.group, this.best.hiring), result);
  }

  private get searchWork(): number {
    return Math.max(0, this.meter.remaining - LAST_SCHEDULING_SHARE * this.meter.budget);
  }

  private async chooseByPrograms(result: SubgradientResult): Promise<Finalist | undefined> {
    // If the deadline shortened the ascent, programs would not end in time.
    if (this.meter.timedOut) return undefined;
    const search = createProgramSearch(this.group, this.best, result, this.meter.createChild(this.searchWork, 0.55));
    if (!search) return undefined;
    const bound = await search.run(result.selection, (selection) => this.round({ ...result, selection }));
    this.lowerBound = Math.max(this.lowerBound, bound);
    return search.best;
  }

  private async chooseByTrials(first: SubgradientResult): Promise<Finalist> {
    const isAffordable = !this.meter.timedOut && this.searchWork >= SECOND_PHASE.share * this.meter.budget;
    const result = isAffordable ? this.runSubgradientPhase(first, SECOND_PHASE) : first;
    const time = this.meter.createChild(Infinity, 0.4);
    const rounded = this.round(result);
    for (const proposal of [rounded, ...listNeighbors(rounded, result.selection)]) {
      const isClose = this.best.cost <= (1 + GAP_TOLERANCE) * this.lowerBound;
      if (isClose || this.tried.size === MAX_TRIALS || this.searchWork === 0 || time.isExhausted()) break;
      await this.trySelection(proposal);
    }
    return { selection: this.best.selection, duals: this.meter.timedOut ? undefined : result.duals };
  }

  private async trySelection(proposal: number[]): Promise<void> {
    const { meter, group } = this;
    const { hiring } = this.best;
    const capacity = computeCapacity(hiring, proposal);
    if (this.tried.has(capacity.join())) return;
    this.tried.add(capacity.join());
    const useful =
      TRIAL_THOROUGHNESS * group.caseloads.length * computeMean(group.caseloads.map(estimateAnnealingWork));
    await this.schedule(
      { selection: toCheapestSelection(hiring, capacity) },
      meter.createChild(Math.min(useful, TRIAL_SHARE * meter.budget), 0.1),
    );
  }

  private async schedule({ selection, duals }: Finalist, meter: WorkMeter): Promise<void> {
    const { runner, best } = this;
    const { workforce, caseloads } = this.group;
    const { hiring } = best;
    const capacity = computeCapacity(hiring, selection);
    const earlier = selection.join() === best.selection.join() ? best.schedules : undefined;
    const work = meter.budget / caseloads.length;
    const deadlines = staggerDeadlines(meter.deadline, caseloads.length, runner.threads);
    const schedules = await Promise.all(
      caseloads.map(async (caseload, seed) => {
        const job = { workforce, caseload, capacity, routes: earlier?.[seed].routes, duals: duals?.[seed], seed };
        return meter.charge(await runner.run(improvingTask, { ...job, work, deadline: deadlines[seed] }));
      }),
    );
    const cost = computeSelectionCost(hiring, selection) + computeMean(schedules.map((schedule) => schedule.cost));
    if (cost < best.cost) this.best = { hiring, selection, schedules, cost };
    this.report(this.best.cost, this.lowerBound);
  }
}
