import { computePeriodPay } from '../period-day.js';
import type { PeriodDay, PeriodInterpreter, PeriodScenario } from '../period-day.types.js';
import type { Caseload, Kind, Workforce } from '../group.types.js';
import type { PeriodGroup } from './group-splitter.js';

export interface CompiledGroup extends PeriodGroup {
  workforce: Workforce;
  caseloads: Caseload[];
  /** By scenario and patient of the caseload: that patient's index in the scenario. */
  origins: number[][];
  kindByInterpreter: Map<number, number>;
  classesBySkill: Set<number>[];
}

export function compileGroup(day: PeriodDay, scenarios: PeriodScenario[], group: PeriodGroup): CompiledGroup {
  const demandClasses = new Set(group.demandClasses);
  let maxLength = 0;
  let maxTotalLoad = 0;
  const origins = scenarios.map((scenario) => {
    const members: number[] = [];
    let work = 0;
    scenario.forEach(({ demandClass, length }, index) => {
      if (!demandClasses.has(demandClass)) return;
      members.push(index);
      work += length;
      maxLength = Math.max(maxLength, length);
    });
    maxTotalLoad = Math.max(maxTotalLoad, work);
    return members.sort((left, right) => scenario[left].arrival - scenario[right].arrival);
  });
  const staff = classify(day, group, day.periods - 1 + maxLength, maxTotalLoad);
  const caseloads = origins.map((members, index) =>
    compileCaseload(
      members.map((member) => scenarios[index][member]),
      staff.classesBySkill,
    ),
  );
  return { ...group, ...staff, caseloads, origins };
}

function classify(day: PeriodDay, group: PeriodGroup, maxLoad: number, maxTotalLoad: number) {
  const workforce: Workforce = { periods: day.periods, skills: [], kinds: [] };
  const classesBySkill: Set<number>[] = [];
  const kindByInterpreter = new Map<number, number>();
  const skillByKey = new Map<string, number>();
  const kindByKey = new Map<string, number>();
  const classesByInterpreter = new Map(group.interpreters.map((index) => [index, [] as number[]]));
  for (const demandClass of group.demandClasses)
    for (const index of day.demandClasses[demandClass].eligible) classesByInterpreter.get(index)?.push(demandClass);

  for (const [index, demandClasses] of classesByInterpreter) {
    const interpreter = day.interpreters[index];
    const nextStart = buildNextStarts(interpreter, day.periods);
    const skill = intern(skillByKey, `${demandClasses.join()};${nextStart.join()}`, () => {
      workforce.skills.push({ nextStart, kinds: [] });
      classesBySkill.push(new Set(demandClasses));
    });
    const { covered, rate, increment } = interpreter;
    const terms = covered >= Math.min(maxLoad, maxTotalLoad) ? '' : [covered, rate, increment].join();
    const kind = intern(kindByKey, `${skill};${terms}`, () => {
      workforce.skills[skill].kinds.push(workforce.kinds.length);
      workforce.kinds.push(compileKind(interpreter, skill, day.periods, maxLoad));
    });
    kindByInterpreter.set(index, kind);
  }
  return { workforce, classesBySkill, kindByInterpreter };
}

function intern(indices: Map<string, number>, key: string, add: () => void): number {
  const previous = indices.get(key);
  if (previous !== undefined) return previous;
  indices.set(key, indices.size);
  add();
  return indices.size - 1;
}

function buildNextStarts({ mayStart }: PeriodInterpreter, periods: number): Int32Array {
  const nextStart = new Int32Array(periods + 1).fill(periods);
  for (let period = periods - 1; period >= 0; period--) {
    nextStart[period] = mayStart[period + 1] ? period : nextStart[period + 1];
  }
  return nextStart;
}

function compileKind(interpreter: PeriodInterpreter, skill: number, periods: number, maxLoad: number): Kind {
  const table = Float64Array.from({ length: maxLoad + 1 }, (_, load) => computePeriodPay(interpreter, load));
  // The line only helps the pricer where extra pay is common.
  const slope = interpreter.covered < periods ? interpreter.rate : 0;

  return { skill, pay: table, slope };
}

function compileCaseload(patients: PeriodScenario, classesBySkill: Set<number>[]): Caseload {
  const eligible = classesBySkill.map((demandClasses) => {
    const members: number[] = [];
    for (let index = 0; index < patients.length; index++)
      if (demandClasses.has(patients[index].demandClass)) members.push(index);
    return members;
  });
  const size = patients.length;
  const [arrival, length] = [new Int32Array(size), new Int32Array(size)];
  const [unserved, waitCost] = [new Float64Array(size), new Float64Array(size)];
  patients.forEach((patient, index) => {
    arrival[index] = patient.arrival - 1;
    length[index] = patient.length;
    unserved[index] = patient.unservedCost;
    waitCost[index] = patient.waitCost;
  });
  return { size, arrival, length, unserved, waitCost, eligible };
}

/**
 * The most that it can cost to hand any route of one kind to the other, which is never below 0.
 * Infinite when the other cannot take them all.
 */
export function computeSubstitutionCost(group: CompiledGroup, substitute: number, replaced: number): number {
  const { kinds, skills } = group.workforce;
  const [substituteKind, replacedKind] = [kinds[substitute], kinds[replaced]];
  if (substituteKind.skill !== replacedKind.skill) {
    for (const demandClass of group.classesBySkill[replacedKind.skill])
      if (!group.classesBySkill[substituteKind.skill].has(demandClass)) return Infinity;
    const { nextStart } = skills[replacedKind.skill];
    if (skills[substituteKind.skill].nextStart.some((start, period) => start > nextStart[period])) return Infinity;
  }
  return substituteKind.pay.reduce((max, amount, load) => Math.max(max, amount - replacedKind.pay[load]), 0);
}
