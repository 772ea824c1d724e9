import type { Random } from '#statistics';
import {
  findHire,
  getDecisionKey,
  isBlockAllowed,
  sortHires,
  type HireCandidate,
  type PlanningProblem,
  type StaffingDecision,
} from '../problem/index.js';

const MAX_ATTEMPTS_PER_NEIGHBOR = 10;

/**
 * The neighborhood of Ahmed and Jebali: two random candidates exchange their status within every set of languages. It
 * never changes how many are hired. A block passes only to a candidate who offers it.
 */
export class SwapMoves {
  private readonly languageSets: HireCandidate[][];

  constructor(
    private readonly problem: PlanningProblem,
    private readonly neighborCount: number,
    private readonly random: Random,
  ) {
    const open = problem.candidates.filter(({ status }) => status === 'open');
    const sets = Map.groupBy(open, ({ languages }) => languages.toSorted().join());
    this.languageSets = [...sets.values()].filter(({ length }) => length > 1);
  }

  normalize(decision: StaffingDecision): StaffingDecision {
    return decision;
  }

  listNeighbors(decision: StaffingDecision): StaffingDecision[] {
    const { languageSets, neighborCount } = this;
    const neighbors = new Map<string, StaffingDecision>();
    for (
      let attempt = 0;
      attempt < MAX_ATTEMPTS_PER_NEIGHBOR * neighborCount && neighbors.size < neighborCount;
      attempt++
    ) {
      const neighbor = languageSets.reduce((swapped, members) => this.swapRandomPair(swapped, members), decision);
      if (neighbor !== decision) neighbors.set(getDecisionKey(neighbor), neighbor);
    }
    return [...neighbors.values()];
  }

  private swapRandomPair(decision: StaffingDecision, members: HireCandidate[]): StaffingDecision {
    const { problem } = this;
    const pair = this.random.shuffle([...members]).slice(0, 2);
    const [released] = pair.flatMap((member) => findHire(decision, member) ?? []);
    const substitute = pair.find((member) => !findHire(decision, member));
    if (!released || !substitute) return decision;
    const { interpreter, blocks } = substitute;
    if (blocks && !isBlockAllowed(problem, blocks, released)) return decision;
    const { from, to } = blocks ? released : { from: problem.start, to: problem.end };
    return sortHires([...decision.filter((hire) => hire !== released), { interpreter, from, to }]);
  }
}
