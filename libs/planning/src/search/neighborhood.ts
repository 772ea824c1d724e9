import type { PlanningProblem, Hire, HireCandidate, TimeInterval, StaffingDecision } from '../problem/problem.types.js';
import { computeFixedCost, findHire, listHireOptions, sortHires } from '../problem/candidates.js';
import type { UnmetDemand } from './evaluator.js';
import { CandidateClasses } from './candidate-classes.js';
import type { MoveGenerator } from './tabu-search.js';

const MAX_NEW_HIRES_PER_CLASS = 4;
const MIN_START_DISTANCE_MINUTES = 90;
/** On a finer grid, the end of a block still moves by at least this much. */
const MIN_SHIFT_MINUTES = 15;
/** In a decision of up to this many hires, each block is also tried at unrelated hours. */
const MAX_HIRES_FOR_RELOCATION = 3;

export const withHire = (decision: StaffingDecision, hire: Hire): StaffingDecision =>
  sortHires([...withoutHire(decision, hire), hire]);

export const withoutHire = (decision: StaffingDecision, { interpreter }: Hire): StaffingDecision =>
  decision.filter((hire) => hire.interpreter !== interpreter);

/** Returns the required hires, and the booked ones that cost less to keep than to cancel, in their cheapest blocks. */
export function getMinimalDecision(problem: PlanningProblem): StaffingDecision {
  return problem.candidates.flatMap((candidate) => {
    if (candidate.status !== 'required' && !candidate.blocks?.booked) return [];
    const [cheapest] = listHireOptions(problem, candidate).sort(
      (left, right) => computeFixedCost(candidate, left) - computeFixedCost(candidate, right),
    );
    if (!cheapest) return [];
    return candidate.status === 'required' ||
      computeFixedCost(candidate, cheapest) <= computeFixedCost(candidate, undefined)
      ? cheapest
      : [];
  });
}

/** The moves of the tabu search in one language group. */
export class Neighborhood implements MoveGenerator {
  readonly classes: CandidateClasses;

  constructor(private readonly problem: PlanningProblem) {
    this.classes = new CandidateClasses(problem);
  }

  normalize(decision: StaffingDecision): StaffingDecision {
    return this.classes.assignCheapestCandidates(decision);
  }

  listNeighbors(decision: StaffingDecision, unmetDemand: UnmetDemand[]): StaffingDecision[] {
    const replaceBlocks = (listIntervals: (hire: Hire) => TimeInterval[]) =>
      decision.flatMap((hire) =>
        listIntervals(hire).flatMap((interval) => this.replaceBlock(decision, hire, interval)),
      );
    const drops = decision.filter((hire) => this.canDrop(hire)).map((hire) => withoutHire(decision, hire));
    return [
      ...drops,
      ...this.listEnlargements(decision, unmetDemand),
      ...replaceBlocks((hire) => this.listResizedBlocks(hire)),
      ...replaceBlocks((hire) =>
        this.listOffsets(hire).map((offset) => ({ from: hire.from + offset, to: hire.to + offset })),
      ),
      ...decision.flatMap((hire) => [...this.listMerges(decision, hire), ...this.listSplits(decision, hire)]),
      ...decision.flatMap((hire) => this.listReplacements(decision, hire, unmetDemand)),
    ];
  }

  /** Adds a hire, or extends a block to reach unmet demand that costs more than the added hours. */
  listEnlargements(decision: StaffingDecision, unmetDemand: UnmetDemand[]): StaffingDecision[] {
    const extensions = decision.flatMap((hire) =>
      this.listExtendedBlocks(hire, unmetDemand).flatMap((interval) => this.replaceBlock(decision, hire, interval)),
    );
    return [...this.listNewHires(decision, unmetDemand).map((hire) => withHire(decision, hire)), ...extensions];
  }

  /** Moves one end of the block by one or two steps. The candidate may not offer the result. */
  private listResizedBlocks(hire: Hire): TimeInterval[] {
    const { from, to } = hire;
    const step = this.classes.getCandidate(hire).blocks?.step ?? 1;
    // A booked block may lie off the grid, but an end that moves lands on it.
    const moveToGrid = (minute: number, offset: number) =>
      step * (offset > 0 ? Math.floor : Math.ceil)((minute + offset) / step);
    return this.listOffsets(hire).flatMap((offset) => [
      { from, to: moveToGrid(to, offset) },
      { from: moveToGrid(from, -offset), to },
    ]);
  }

  /** Returns the closest block that the candidate offers, preferring a shorter one. */
  findNearestBlock(hire: Hire): TimeInterval | undefined {
    return this.listResizedBlocks(hire).find((interval) =>
      this.classes.isOffered(this.classes.getCandidate(hire), interval),
    );
  }

  canDrop(hire: Hire): boolean {
    return this.classes.getCandidate(hire).status === 'open';
  }

  /** Returns for each class a few hires at different times whose estimated gain is positive. */
  private listNewHires(decision: StaffingDecision, unmetDemand: UnmetDemand[]): Hire[] {
    const blockHires = this.classes.all.flatMap((members) => {
      if (!members[0].blocks) return [];
      const chosen: Hire[] = [];
      for (const { hire, estimatedGain } of this.classes.rankNewHires(members, decision, unmetDemand)) {
        if (estimatedGain <= 0 || chosen.length === MAX_NEW_HIRES_PER_CLASS) break;
        if (chosen.length < 2 || chosen.every(({ from }) => Math.abs(from - hire.from) >= MIN_START_DISTANCE_MINUTES))
          chosen.push(hire);
      }
      return chosen;
    });
    // A hire by the session also saves overtime, which the estimate leaves out, so none is excluded.
    return [...blockHires, ...this.classes.rankSessionHires(decision, unmetDemand)];
  }

  private listExtendedBlocks(hire: Hire, unmetDemand: UnmetDemand[]): TimeInterval[] {
    const { blocks, shift } = this.classes.getCandidate(hire);
    if (!blocks) return [];
    const { step, rate } = blocks;
    const { from, to, interpreter } = hire;
    const getRequiredEnd = ({ at, minutes }: UnmetDemand) => at + Math.max(1, minutes - shift.maxOverrun);
    return unmetDemand
      .filter((demand) => demand.at < from || getRequiredEnd(demand) > to)
      .filter(({ demandClass }) => this.problem.demandClasses[demandClass].eligible.includes(interpreter))
      .map((demand) => {
        const { at, cost } = demand;
        const requiredEnd = getRequiredEnd(demand);
        const interval = {
          from: at < from ? step * Math.floor(at / step) : from,
          to: requiredEnd > to ? step * Math.ceil(requiredEnd / step) : to,
        };
        return { interval, estimatedGain: cost - rate * (interval.to - interval.from - (to - from)) };
      })
      .filter(({ estimatedGain }) => estimatedGain > 0)
      .sort((left, right) => right.estimatedGain - left.estimatedGain)
      .slice(0, 2)
      .map(({ interval }) => interval);
  }

  /** Replaces `hire` by a new hire. A required hire can only move to other hours. */
  private listReplacements(decision: StaffingDecision, hire: Hire, unmetDemand: UnmetDemand[]): StaffingDecision[] {
    const { blocks, languages } = this.classes.getCandidate(hire);
    if (!blocks) {
      const sharesLanguage = ([member]: HireCandidate[]) => member.languages.some((code) => languages.includes(code));
      return (this.canDrop(hire) ? this.classes.all.filter(sharesLanguage) : [])
        .flatMap((members) => this.classes.listSessionHires(members, decision))
        .map((newHire) => withHire(withoutHire(decision, hire), newHire));
    }
    if (decision.length > MAX_HIRES_FOR_RELOCATION) return [];
    const rest = withoutHire(decision, hire);
    const newHires = this.canDrop(hire)
      ? this.listNewHires(rest, unmetDemand)
      : this.classes
          .rankNewHires([this.classes.getCandidate(hire)], rest, unmetDemand)
          .slice(0, 2)
          .map((best) => best.hire);
    return newHires.map((newHire) => withHire(rest, newHire));
  }

  private listOffsets(hire: Hire): number[] {
    const step = this.classes.getCandidate(hire).blocks?.step;
    return step ? [-1, 1, -2, 2].map((count) => count * step * Math.ceil(MIN_SHIFT_MINUTES / step)) : [];
  }

  /** Gives `interval` to the same candidate, or else to an unhired member of the class in place of `hire`. */
  private replaceBlock(decision: StaffingDecision, hire: Hire, interval: TimeInterval): StaffingDecision[] {
    if (this.classes.isOffered(this.classes.getCandidate(hire), interval))
      return [withHire(decision, { ...hire, ...interval })];
    const substitute = this.canDrop(hire) ? this.findSubstitute(decision, hire, interval) : undefined;
    return substitute ? [withHire(withoutHire(decision, hire), substitute)] : [];
  }

  private findSubstitute(decision: StaffingDecision, hire: Hire, interval: TimeInterval): Hire | undefined {
    const candidate = this.classes
      .getClass(hire)
      .find((member) => !findHire(decision, member) && this.classes.isOffered(member, interval));
    return candidate && { interpreter: candidate.interpreter, ...interval };
  }

  private listMerges(decision: StaffingDecision, hire: Hire): StaffingDecision[] {
    const members = this.classes.getClass(hire);
    const isAdjacent = ({ from, to }: TimeInterval) =>
      from >= hire.from && to > hire.to && from <= hire.to + this.getMinBlockMinutes(hire);
    return decision
      .filter(
        (laterHire) =>
          isAdjacent(laterHire) && this.canDrop(laterHire) && members.includes(this.classes.getCandidate(laterHire)),
      )
      .flatMap((laterHire) =>
        this.replaceBlock(withoutHire(decision, laterHire), hire, { from: hire.from, to: laterHire.to }),
      );
  }

  private listSplits(decision: StaffingDecision, hire: Hire): StaffingDecision[] {
    const { from, to } = hire;
    const minMinutes = this.getMinBlockMinutes(hire);
    const second =
      to - from > 2 * minMinutes ? this.findSubstitute(decision, hire, { from: to - minMinutes, to }) : undefined;
    return second ? this.replaceBlock(withHire(decision, second), hire, { from, to: from + minMinutes }) : [];
  }

  private getMinBlockMinutes(hire: Hire): number {
    const { step = Infinity, minimum = 0 } = this.classes.getCandidate(hire).blocks ?? {};
    return step * Math.max(1, Math.ceil(minimum / step));
  }
}
