import type { WorkMeter } from '../work-meter.js';
import type { PlanningProblem, Hire, HireCandidate, Shift, Visit } from '../../problem/problem.types.js';
import { computeFixedCost, listHireOptions, buildShift } from '../../problem/candidates.js';
import { computeOffSiteCost } from '../../problem/shift-rules.js';
import { RoutePricer } from './route-pricer.js';
import { SessionNetwork, computeShortestTravel } from './session-network.js';

/** Undefined means no hire, and is the only option for staff. */
export type HireOption = Hire | undefined;

/** A shift for pricing. Pay for a route of any visits is at least `slope × load + offset`, by each of `lines`. */
export interface PricedShift {
  skill: number;
  shift: Shift;
  lines: { slope: number; offset: number }[];
}

const FREE = [{ slope: 0, offset: 0 }];
const WORK_PER_PRICER_STEP = 2;
const WORK_PER_LINK_BUILT = 15;

export function listCandidateOptions(problem: PlanningProblem, candidate: HireCandidate): HireOption[] {
  const hires = listHireOptions(problem, candidate);
  return candidate.status === 'required' ? hires : [undefined, ...hires];
}

/** A language group's candidates and scenarios, indexed for route pricing. */
export class CandidatePool {
  readonly pricer: RoutePricer;
  /** By candidate. Candidates of one skill are eligible for the same demand classes. */
  readonly skills: number[];
  /** By candidate and option. */
  readonly fixedCosts: number[][];
  /** By scenario and visit: the off-site cost, which is the upper limit of its dual. */
  readonly maxDuals: Float64Array[];
  private readonly classesBySkill: Set<number>[] = [];
  private readonly openings: Set<number>[] = [];
  private readonly networks: SessionNetwork[][];
  private readonly travel: number[][];
  private charged = 0;

  constructor(
    readonly problem: PlanningProblem,
    readonly scenarios: Visit[][],
    /** By candidate. */
    readonly options: HireOption[][],
  ) {
    this.pricer = new RoutePricer(problem);
    this.travel = computeShortestTravel(problem);
    this.networks = scenarios.map(() => []);
    this.maxDuals = scenarios.map((visits) => Float64Array.from(visits, (visit) => computeOffSiteCost(problem, visit)));
    this.fixedCosts = problem.candidates.map((candidate, index) =>
      options[index].map((option) => computeFixedCost(candidate, option)),
    );
    const skillsByKey = new Map<string, number>();
    this.skills = problem.candidates.map(({ interpreter, posted, shift }, index) => {
      const demandClasses = problem.demandClasses.flatMap(({ eligible }, demandClass) =>
        !posted && eligible.includes(interpreter) ? demandClass : [],
      );
      const skill = skillsByKey.get(demandClasses.join()) ?? this.classesBySkill.push(new Set(demandClasses)) - 1;
      skillsByKey.set(demandClasses.join(), skill);
      const openings = (this.openings[skill] ??= new Set([problem.start]));
      for (const { from } of [...shift.windows, ...(shift.onCall?.windows ?? [])]) openings.add(from);
      for (const minute of [...shift.ends, ...shift.breaks.map(({ at, minutes }) => at + minutes)])
        openings.add(minute);
      for (const hire of options[index]) if (hire) openings.add(hire.from);
      return skill;
    });
  }

  getNetwork(scenario: number, skill: number): SessionNetwork {
    if (this.networks[scenario][skill]) return this.networks[scenario][skill];
    const visits = this.scenarios[scenario];
    const members = [...visits.keys()].filter((index) => this.classesBySkill[skill].has(visits[index].demandClass));
    const network = new SessionNetwork(this.problem, this.travel, visits, members, this.openings[skill]);
    this.pricer.work += WORK_PER_LINK_BUILT * (network.node.length + network.visit.length) + 1000;
    return (this.networks[scenario][skill] = network);
  }

  /** Returns the candidate's shift under `hire`, or null if it has no window. */
  getDutyShift(candidate: number, hire: HireOption): PricedShift | null {
    const shift = buildShift(this.problem, this.problem.candidates[candidate], hire);
    if (shift.windows.length === 0) return null;
    const { loadRate, covered } = shift;
    const lines =
      loadRate > 0 ? [0, loadRate / 2, loadRate].map((slope) => ({ slope, offset: -slope * covered })) : FREE;
    return { skill: this.skills[candidate], shift, lines };
  }

  /** Returns the candidate's on-call hours as a separate shift, which relaxes the problem. */
  onCall(candidate: number): PricedShift | null {
    const { shift } = this.problem.candidates[candidate];
    if (!shift.onCall) return null;
    const { windows, fee, rate, minimum } = shift.onCall;
    const lines = [
      { slope: 0, offset: fee + rate * minimum },
      { slope: rate, offset: fee },
    ];
    return { skill: this.skills[candidate], shift: { ...shift, windows, lateRate: 0, maxOverrun: Infinity }, lines };
  }

  /** Sweeps the shift under its tightest line. Returns that line's offset, or undefined if no route earns anything. */
  sweep({ skill, shift, lines }: PricedShift, scenario: number, duals: Float64Array): number | undefined {
    const [network, visits] = [this.getNetwork(scenario, skill), this.scenarios[scenario]];
    let tightest = lines[0];
    let minEarnings = Infinity;
    for (const line of lines) {
      const earnings = this.pricer.sweep(network, visits, duals, shift, line.slope) - line.offset;
      if (earnings <= 0) return undefined;
      if (earnings >= minEarnings) continue;
      minEarnings = earnings;
      tightest = line;
    }
    if (tightest !== lines.at(-1)) this.pricer.sweep(network, visits, duals, shift, tightest.slope);
    return tightest.offset;
  }

  /** Returns an upper bound on the shift's earnings in a scenario, and the route that attains it. */
  findBestRoute(
    pricedShift: PricedShift,
    scenario: number,
    duals: Float64Array,
  ): { earnings: number; route: number[] } {
    const offset = this.sweep(pricedShift, scenario, duals);
    if (offset === undefined) return { earnings: 0, route: [] };
    const { from } = pricedShift.shift.windows[0];
    return { earnings: this.pricer.getEarningsFrom(from) - offset, route: this.pricer.getRouteFrom(from) };
  }

  /** Charges `meter` with the pricing work since the previous call. */
  charge(meter: WorkMeter): void {
    meter.add(WORK_PER_PRICER_STEP * (this.pricer.work - this.charged));
    this.charged = this.pricer.work;
  }
}
