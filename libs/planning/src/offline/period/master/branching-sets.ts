import type { CompiledGroup } from '../groups/group-compiler.js';
import type { HiringProblem, Selection } from './hiring-problem.js';

const INTEGRALITY_TOLERANCE = 1e-4;

/** Sets of candidates to branch on, broadest first: the hire count for a class moves the bound most. */
export interface BranchingSets {
  sets: number[][];
  /** By set: 0 for the candidates of one demand class, 1 for one skill, 2 for one candidate. */
  levels: number[];
}

export function listBranchingSets(group: CompiledGroup, { candidates }: HiringProblem): BranchingSets {
  const getSkill = (candidate: number) => group.workforce.kinds[candidates[candidate].kind].skill;
  const all = [...candidates.keys()];
  const byLevel = [
    group.demandClasses.map((demandClass) =>
      all.filter((candidate) => group.classesBySkill[getSkill(candidate)].has(demandClass)),
    ),
    group.workforce.skills.map((_, skill) => all.filter((candidate) => getSkill(candidate) === skill)),
    all.map((candidate) => [candidate]),
  ];
  const result: BranchingSets = { sets: [], levels: [] };
  const seen = new Set(['']);
  byLevel.forEach((sets, level) => {
    for (const set of sets) {
      if (seen.has(set.join())) continue;
      seen.add(set.join());
      result.sets.push(set);
      result.levels.push(level);
    }
  });
  return result;
}

/** Returns the most fractional set of the broadest level that has one; undefined for an integral selection. */
export function chooseFractionalSet(
  { sets, levels }: BranchingSets,
  selection: Selection,
): { set: number; count: number } | undefined {
  let chosen: { set: number; count: number } | undefined;
  let bestScore = 0;
  sets.forEach((members, set) => {
    const count = members.reduce((total, candidate) => total + selection[candidate], 0);
    const distance = Math.abs(count - Math.round(count));
    const score = distance > INTEGRALITY_TOLERANCE ? distance / 4 ** levels[set] : 0;
    if (score <= bestScore) return;
    bestScore = score;
    chosen = { set, count };
  });
  return chosen;
}
