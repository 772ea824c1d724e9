import { sum } from '#statistics';
import { roundUp } from '../problem/index.js';
import type { PlanningProblem, Hire, HireCandidate, TimeInterval, StaffingDecision } from '../problem/problem.types.js';
import { computeFixedCost, findHire, listHireOptions, isBlockAllowed, sortHires } from '../problem/candidates.js';
import type { UnmetDemand } from './evaluator.js';

/** The assumed overrun of a block, which ranks candidates who differ only in their rates. */
const TYPICAL_OVERRUN_MINUTES = 10;
/** The same for the minutes beyond those included in a session hire's fee. */
const TYPICAL_EXTRA_MINUTES = 30;
/** A visit that is due this long before a block begins may still gain by it. */
const LEAD_MINUTES = 15;
const MIN_NEW_BLOCK_MINUTES = 60;

export interface RankedHire {
  hire: Hire;
  /** The cost of the unmet demand within the hire's hours, less its price. */
  estimatedGain: number;
}

/** Partitions the hire candidates into classes whose members would work alike, and differ only in price and hours. */
export class CandidateClasses {
  readonly all: HireCandidate[][];
  private readonly candidates: Map<number, HireCandidate>;
  private readonly classIndices = new Map<number, number>();
  private readonly shortestHires = new Map<HireCandidate, Hire[]>();

  constructor(private readonly problem: PlanningProblem) {
    const eligibility = new Map<number, number[]>();
    problem.demandClasses.forEach(({ eligible }, demandClass) => {
      for (const interpreter of eligible) eligibility.getOrInsert(interpreter, []).push(demandClass);
    });
    const hireable = problem.candidates.filter(({ status }) => status === 'open' || status === 'required');
    const classes = Map.groupBy(hireable, ({ interpreter, blocks, shift, posted }) => {
      if (shift.onCall || posted) return interpreter;
      const homes = shift.homes.map(({ place, stays }) => [place, stays]);
      return JSON.stringify([eligibility.get(interpreter), shift.breaks, homes, blocks ? null : shift.windows]);
    });
    this.all = [...classes.values()];
    this.all.forEach((members, index) =>
      members.forEach(({ interpreter }) => this.classIndices.set(interpreter, index)),
    );
    this.candidates = new Map(problem.candidates.map((candidate) => [candidate.interpreter, candidate]));
  }

  getCandidate({ interpreter }: Hire): HireCandidate {
    return this.candidates.get(interpreter) as HireCandidate;
  }

  getClass({ interpreter }: Hire): HireCandidate[] {
    return this.all[this.classIndices.get(interpreter) ?? -1] ?? [];
  }

  /** Returns a key that is equal for decisions which differ only in which member of a class has each block. */
  getAnonymousKey(decision: StaffingDecision): string {
    const getKey = (hire: Hire) =>
      this.getCandidate(hire).blocks
        ? `${this.classIndices.get(hire.interpreter)}@${hire.from}-${hire.to}`
        : hire.interpreter;
    return decision.map(getKey).sort().join();
  }

  /** Returns the interval outside which both decisions have the same head count in every class, if there is one. */
  findChangedInterval(left: StaffingDecision, right: StaffingDecision): TimeInterval | undefined {
    const balances = new Map<string, { minute: number; balance: number }>();
    const addHire = (hire: Hire, sign: number) => {
      for (const end of ['from', 'to'] as const) {
        const key = `${this.classIndices.get(hire.interpreter)} ${end} ${hire[end]}`;
        balances.getOrInsert(key, { minute: hire[end], balance: 0 }).balance += sign;
      }
    };
    for (const hire of left) addHire(hire, 1);
    for (const hire of right) addHire(hire, -1);
    const minutes = [...balances.values()].filter(({ balance }) => balance !== 0).map(({ minute }) => minute);
    return minutes.length === 0 ? undefined : { from: Math.min(...minutes), to: Math.max(...minutes) };
  }

  /** Returns the members who are paid by the session and not hired, less anyone who costs no less than another. */
  listSessionHires(members: HireCandidate[], decision: StaffingDecision): Hire[] {
    const available = members.filter((member) => !member.blocks && !findHire(decision, member));
    const isDominated = (member: HireCandidate, index: number) =>
      available.some(
        (rival, rivalIndex) => costsNoMore(rival, member) && (rivalIndex < index || !costsNoMore(member, rival)),
      );
    return available
      .filter((member, index) => !isDominated(member, index))
      .flatMap((member) => this.listShortestHires(member));
  }

  /** Returns the session hires of every class, by the unmet demand that they could serve less their fee, descending. */
  rankSessionHires(decision: StaffingDecision, unmetDemand: UnmetDemand[]): Hire[] {
    return this.all
      .flatMap((members) => {
        const { windows } = members[0].shift;
        const reachableCost = sum(
          this.filterEligibleDemand(members, unmetDemand)
            .filter(({ at }) => windows.some(({ from, to }) => from <= at && at < to))
            .map(({ cost }) => cost),
        );
        return this.listSessionHires(members, decision).map((hire) => {
          const { fee, shift } = this.getCandidate(hire);
          return { hire, estimatedGain: reachableCost - fee - shift.loadRate * TYPICAL_EXTRA_MINUTES };
        });
      })
      .sort((left, right) => right.estimatedGain - left.estimatedGain)
      .map(({ hire }) => hire);
  }

  isOffered({ blocks, posted }: HireCandidate, interval: TimeInterval): boolean {
    const { problem } = this;
    return (
      blocks !== null &&
      !posted &&
      interval.from < problem.end &&
      interval.to > problem.start &&
      isBlockAllowed(problem, blocks, interval)
    );
  }

  /** Exchanges blocks between the members of each class until no exchange lowers the price. */
  assignCheapestCandidates(decision: StaffingDecision): StaffingDecision {
    const intervals = new Map<HireCandidate, TimeInterval | undefined>(
      decision.map((hire) => [this.getCandidate(hire), hire]),
    );
    const getCost = (candidate: HireCandidate, interval: TimeInterval | undefined) => {
      if (!interval) return candidate.status === 'required' ? Infinity : 0;
      return this.isOffered(candidate, interval) ? estimatePrice(candidate, interval) : Infinity;
    };
    const trySwap = (left: HireCandidate, right: HireCandidate) => {
      const [leftInterval, rightInterval] = [intervals.get(left), intervals.get(right)];
      const isCheaper =
        leftInterval &&
        getCost(left, rightInterval) + getCost(right, leftInterval) <
          getCost(left, leftInterval) + getCost(right, rightInterval) - 1e-6;
      if (isCheaper) intervals.set(left, rightInterval).set(right, leftInterval);
      return isCheaper;
    };
    for (const members of this.all) {
      for (let hasConverged = !members[0].blocks; !hasConverged;) {
        hasConverged = true;
        for (const left of members) {
          if (intervals.get(left) && members.some((right) => trySwap(left, right))) hasConverged = false;
        }
      }
    }
    return sortHires(
      [...intervals].flatMap(([{ interpreter }, interval]) =>
        interval ? { interpreter, from: interval.from, to: interval.to } : [],
      ),
    );
  }

  /** Returns the cheapest new hire among `members` for each interval, by descending estimated gain. */
  rankNewHires(members: HireCandidate[], decision: StaffingDecision, unmetDemand: UnmetDemand[]): RankedHire[] {
    const eligibleDemand = this.filterEligibleDemand(members, unmetDemand);
    const cheapest = new Map<number, { hire: Hire; price: number }>();
    for (const candidate of members.filter((member) => !findHire(decision, member))) {
      for (const hire of [...this.listShortestHires(candidate), ...this.listLongBlocks(candidate, eligibleDemand)]) {
        const [key, price] = [hire.from * 4096 + hire.to, estimatePrice(candidate, hire)];
        if (price < (cheapest.get(key)?.price ?? Infinity)) cheapest.set(key, { hire, price });
      }
    }
    const estimateGain = (hire: Hire, price: number) => {
      const lateRate = this.getCandidate(hire).blocks?.lateRate ?? 0;
      const latestEnd = hire.to + this.getCandidate(hire).shift.maxOverrun;
      let estimatedGain = -price;
      for (const { at, minutes, cost } of eligibleDemand) {
        if (at < hire.from - LEAD_MINUTES || at >= hire.to || at + minutes > latestEnd) continue;
        estimatedGain +=
          Math.max(0, cost - lateRate * Math.max(0, at + minutes - hire.to)) * (at < hire.from ? 0.5 : 1);
      }
      return estimatedGain;
    };
    return [...cheapest.values()]
      .map(({ hire, price }) => ({ hire, estimatedGain: estimateGain(hire, price) }))
      .sort((left, right) => right.estimatedGain - left.estimatedGain || right.hire.from - left.hire.from);
  }

  private filterEligibleDemand([{ interpreter }]: HireCandidate[], unmetDemand: UnmetDemand[]): UnmetDemand[] {
    return unmetDemand.filter(({ demandClass }) =>
      this.problem.demandClasses[demandClass].eligible.includes(interpreter),
    );
  }

  /** Returns a block for each visit whose duration would exceed `maxOverrun` in the shortest block. */
  private listLongBlocks(candidate: HireCandidate, unmetDemand: UnmetDemand[]): Hire[] {
    const { interpreter, blocks, shift } = candidate;
    if (!blocks) return [];
    const { step, minimum } = blocks;
    return unmetDemand.flatMap(({ at, minutes }) => {
      const interval = { from: step * Math.floor(at / step), to: roundUp(at + minutes - shift.maxOverrun, step) };
      return interval.to - interval.from > minimum && this.isOffered(candidate, interval)
        ? { interpreter, ...interval }
        : [];
    });
  }

  /** Returns for each start the shortest block of `MIN_NEW_BLOCK_MINUTES` or more, and the booked block. */
  private listShortestHires(candidate: HireCandidate): Hire[] {
    const cached = this.shortestHires.get(candidate);
    if (cached) return cached;
    const byStart = new Map<number, Hire>();
    for (const hire of listHireOptions(this.problem, candidate)) {
      const previous = byStart.get(hire.from);
      if (!previous || previous.to - previous.from < MIN_NEW_BLOCK_MINUTES) byStart.set(hire.from, hire);
    }
    const { booked, pinned } = candidate.blocks ?? {};
    const hires = [
      ...byStart.values(),
      ...(booked && !pinned ? [{ interpreter: candidate.interpreter, from: booked.from, to: booked.to }] : []),
    ];
    this.shortestHires.set(candidate, hires);
    return hires;
  }
}

const estimatePrice = (candidate: HireCandidate, interval: TimeInterval) =>
  computeFixedCost(candidate, interval) -
  computeFixedCost(candidate, undefined) +
  (candidate.blocks?.lateRate ?? 0) * TYPICAL_OVERRUN_MINUTES;

/** Compares two candidates who are paid by the session, at every load. */
function costsNoMore({ fee, shift }: HireCandidate, rival: HireCandidate): boolean {
  const { covered, loadRate, increment } = rival.shift;
  const isBilledNoCoarser = shift.increment === 0 || shift.increment === increment;
  return fee <= rival.fee && shift.loadRate <= loadRate && shift.covered >= covered && isBilledNoCoarser;
}
