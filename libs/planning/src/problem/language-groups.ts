import { sum } from '#statistics';
import { NOBODY, type DemandClass, type LanguageGroup, type PlanningProblem, type Schedule } from './problem.types.js';

/** A connected component of the graph between demand classes and eligible interpreters. Both lists ascend. */
export interface EligibilityComponent {
  demandClasses: number[];
  interpreters: number[];
}

export const sortAscending = (indices: Iterable<number>): number[] => [...indices].sort((left, right) => left - right);

/** Returns the components among the classes in `classIndices`, ordered by their first class. */
export function findConnectedComponents(
  { demandClasses }: { demandClasses: Pick<DemandClass, 'eligible'>[] },
  classIndices: number[] = [...demandClasses.keys()],
): EligibilityComponent[] {
  const classesByInterpreter: number[][] = [];
  for (const index of classIndices)
    for (const interpreter of demandClasses[index].eligible) (classesByInterpreter[interpreter] ??= []).push(index);
  const visited = new Set<number>();
  return classIndices.flatMap((first) => {
    if (visited.has(first)) return [];
    const [classes, interpreters] = [new Set([first]), new Set<number>()];
    for (const index of classes) {
      visited.add(index);
      for (const interpreter of demandClasses[index].eligible) {
        if (interpreters.has(interpreter)) continue;
        interpreters.add(interpreter);
        for (const linked of classesByInterpreter[interpreter]) classes.add(linked);
      }
    }
    return { demandClasses: sortAscending(classes), interpreters: sortAscending(interpreters) };
  });
}

/** The largest comes first. Interpreters without demand and demand without interpreters share the last. */
export function splitIntoLanguageGroups(problem: PlanningProblem & Partial<LanguageGroup>): LanguageGroup[] {
  const components = findConnectedComponents(problem, problem.demandClassIndices);
  const staffed = components.filter(({ interpreters }) => interpreters.length > 0);
  const eligible = new Set(staffed.flatMap(({ interpreters }) => interpreters));
  const rest = {
    demandClasses: components.flatMap(({ demandClasses, interpreters }) =>
      interpreters.length > 0 ? [] : demandClasses,
    ),
    interpreters: problem.candidates.map(({ interpreter }) => interpreter).filter((index) => !eligible.has(index)),
  };
  const groups = staffed
    .map((component) => restrictProblem(problem, component))
    .sort((left, right) => countExpectedVisits(right) - countExpectedVisits(left));
  return rest.demandClasses.length + rest.interpreters.length > 0
    ? [...groups, restrictProblem(problem, rest)]
    : groups;
}

/** Returns the union of `groups`, which must come from `problem`. */
export function mergeLanguageGroups(problem: PlanningProblem, groups: LanguageGroup[]): LanguageGroup {
  return restrictProblem(problem, {
    demandClasses: sortAscending(groups.flatMap(({ demandClassIndices }) => demandClassIndices)),
    interpreters: groups.flatMap(({ candidates }) => candidates.map(({ interpreter }) => interpreter)),
  });
}

function restrictProblem(problem: PlanningProblem, component: EligibilityComponent): LanguageGroup {
  const { wholeDayVisits, wholeDayInterpreters } = problem;
  const [classes, interpreters] = [new Set(component.demandClasses), new Set(component.interpreters)];
  const isIncluded = ({ demandClass }: { demandClass: number }) => classes.has(demandClass);
  return {
    ...problem,
    demandClassIndices: component.demandClasses,
    candidates: problem.candidates.filter(({ interpreter }) => interpreters.has(interpreter)),
    bookings: problem.bookings.filter(isIncluded),
    streams: problem.streams.filter(isIncluded),
    wholeDayVisits: wholeDayVisits.filter(isIncluded),
    wholeDayInterpreters: wholeDayInterpreters?.filter((_, index) => isIncluded(wholeDayVisits[index])) ?? null,
  };
}

/** True under the paper's rules: pay by the session, and no travel, breaks, call-outs or confinement to a place. */
export function followsSessionRules({ travel, candidates }: PlanningProblem): boolean {
  return (
    travel.every((row) => row.every((minutes) => minutes === 0)) &&
    candidates.every(
      ({ blocks, shift: { ends, lateRate, breaks, onCall, homes } }) =>
        !blocks && ends.length + lateRate + breaks.length === 0 && !onCall && !homes.some(({ stays }) => stays),
    )
  );
}

export const countExpectedVisits = ({ bookings, streams }: PlanningProblem): number =>
  bookings.length + sum(streams.map(({ rates }) => sum(rates)));

/** Returns the group's visits in each scenario, in their original order. */
export function filterScenarios<Item extends { demandClass: number }>(
  { demandClassIndices }: LanguageGroup,
  scenarios: Item[][],
): Item[][] {
  const classes = new Set(demandClassIndices);
  return scenarios.map((visits) => visits.filter(({ demandClass }) => classes.has(demandClass)));
}

/** The inverse of `filterScenarios` for schedules. `groupSchedules` is indexed by group and scenario. */
export function mergeSchedules(
  groups: LanguageGroup[],
  scenarios: { demandClass: number }[][],
  groupSchedules: Schedule[][],
): Schedule[] {
  const groupByClass: number[] = [];
  for (const [group, { demandClassIndices }] of groups.entries())
    for (const index of demandClassIndices) groupByClass[index] = group;
  return scenarios.map((visits, scenario) => {
    const cursors = groups.map(() => 0);
    const merged = { interpreter: visits.map(() => NOBODY), start: visits.map(() => 0) };
    visits.forEach(({ demandClass }, index) => {
      const group = groupByClass[demandClass];
      const { interpreter, start } = groupSchedules[group][scenario];
      merged.interpreter[index] = interpreter[cursors[group]];
      merged.start[index] = start[cursors[group]++];
    });
    return merged;
  });
}
