import { NOBODY } from '../problem/index.js';
import { countPeriodsOnDuty, computePostingCost } from '../offline/period/period-day.js';
import type { PeriodDay, PeriodScenario } from '../offline/period/period-day.types.js';
import { LinearModel, type Term } from './linear-model.js';

export const MIP_FORMS = ['clique', 'pairwise'] as const;

/** `pairwise` forbids overlap pair by pair, as the paper does; `clique` has one row for each interpreter and period. */
export type MipForm = (typeof MIP_FORMS)[number];

export interface StartVariable {
  column: number;
  scenario: number;
  patient: number;
  interpreter: number;
  start: number;
  length: number;
}

export interface ModelScope {
  demandClasses: number[];
  interpreters: number[];
  pinned: Set<number>;
  /** A matching of whole-day inpatients. Any other must cover as many, with as many full-timers. */
  wholeDay: number[];
  form: MipForm;
}

/** The model with one binary for each interpreter, patient, start and scenario. */
export class TimeIndexedModel {
  readonly program = new LinearModel();
  readonly hires = new Map<number, number>();
  readonly posts: { column: number; patient: number; interpreter: number }[] = [];
  readonly sessions: StartVariable[] = [];

  constructor(
    private readonly day: PeriodDay,
    scenarios: PeriodScenario[],
    private readonly scope: ModelScope,
  ) {
    for (const index of scope.interpreters) {
      const { partTime, fixedCost } = day.interpreters[index];
      if (partTime) this.hires.set(index, this.program.addColumn(`hire_i${index + 1}`, fixedCost, 1, true));
    }
    this.addWholeDayPatients();
    scenarios.forEach((patients, scenario) => this.addScenario(patients, scenario, 1 / scenarios.length));
    for (const [interpreter, hire] of this.hires) {
      if (scope.pinned.has(interpreter)) this.program.addRow([[hire, 1]], '=', 1);
      else if (scope.form === 'pairwise') {
        const work = [...this.sessions, ...this.posts].filter((task) => task.interpreter === interpreter);
        this.program.addRow([[hire, 1], ...toTerms(work, -1)], '<=', 0);
      }
    }
  }

  private listEligible(demandClass: number): number[] {
    return this.day.demandClasses[demandClass].eligible.filter((index) => this.scope.interpreters.includes(index));
  }

  private addWholeDayPatients(): void {
    const { day, program, posts, scope } = this;
    const matched: number[] = [];
    day.wholeDay.forEach((inpatient, patient) => {
      if (!scope.demandClasses.includes(inpatient.demandClass)) return;
      const variables = this.listEligible(inpatient.demandClass)
        .filter((interpreter) => countPeriodsOnDuty(day.interpreters[interpreter]) > 0)
        .map((interpreter) => {
          const cost = computePostingCost(day, day.interpreters[interpreter], inpatient);
          return {
            column: program.addColumn(`post_i${interpreter + 1}_p${patient + 1}`, cost, 1, true),
            patient,
            interpreter,
          };
        });
      const uncovered = program.addColumn(`uncovered_p${patient + 1}`, inpatient.unservedCost, Infinity, false);
      program.addRow([...toTerms(variables), [uncovered, 1]], '=', 1);
      posts.push(...variables);
      if (scope.wholeDay[patient] !== NOBODY) matched.push(scope.wholeDay[patient]);
    });
    for (const partTime of [false, true]) {
      const hasEmployment = (interpreter: number) => day.interpreters[interpreter].partTime === partTime;
      program.addRow(
        toTerms(posts.filter(({ interpreter }) => hasEmployment(interpreter))),
        '=',
        matched.filter(hasEmployment).length,
      );
    }
    for (const interpreter of new Set(posts.map((post) => post.interpreter))) this.addAtMostPresence(interpreter, []);
  }

  /** These sessions and the interpreter's whole-day posts come to at most 1, or 0 without a hire. */
  private addAtMostPresence(interpreter: number, sessions: StartVariable[]): void {
    const terms = toTerms([...sessions, ...this.posts.filter((post) => post.interpreter === interpreter)]);
    const hire = this.hires.get(interpreter);
    if (hire !== undefined) this.program.addRow([...terms, [hire, -1]], '<=', 0);
    else if (terms.length > 1) this.program.addRow(terms, '<=', 1);
  }

  private addScenario(patients: PeriodScenario, scenario: number, weight: number): void {
    const { day, program, scope } = this;
    const byInterpreter = new Map(scope.interpreters.map((index) => [index, [] as StartVariable[]]));
    patients.forEach(({ demandClass, arrival, length, waitCost, unservedCost }, patient) => {
      if (!scope.demandClasses.includes(demandClass)) return;
      const label = `s${scenario + 1}_n${patient + 1}`;
      const variables: StartVariable[] = [];
      for (const interpreter of this.listEligible(demandClass)) {
        for (let start = arrival; start <= day.periods; start++) {
          if (!day.interpreters[interpreter].mayStart[start]) continue;
          const cost = weight * waitCost * (start - arrival);
          const column = program.addColumn(`x_${label}_i${interpreter + 1}_t${start}`, cost, 1, true);
          const session = { column, scenario, patient, interpreter, start, length };
          for (const list of [variables, this.sessions, byInterpreter.get(interpreter)]) list?.push(session);
        }
      }
      program.addRow(
        [...toTerms(variables), [program.addColumn(`unserved_${label}`, weight * unservedCost, Infinity, false), 1]],
        '=',
        1,
      );
    });
    for (const [interpreter, sessions] of byInterpreter) {
      if (sessions.length === 0) continue;
      if (scope.form === 'clique') this.addCliques(interpreter, sessions);
      else this.addPairs(interpreter, sessions);
      const { covered, rate, increment } = day.interpreters[interpreter];
      const step = increment > 0 ? increment : 1;
      const extra = program.addColumn(
        `extra_s${scenario + 1}_i${interpreter + 1}`,
        weight * rate * step,
        Infinity,
        increment > 0,
      );
      program.addRow([...sessions.map(({ column, length }): Term => [column, length]), [extra, -step]], '<=', covered);
    }
  }

  private addCliques(interpreter: number, sessions: StartVariable[]): void {
    for (const period of new Set(sessions.map(({ start }) => start))) {
      this.addAtMostPresence(
        interpreter,
        sessions.filter(({ start, length }) => start <= period && period < start + length),
      );
    }
  }

  private addPairs(interpreter: number, sessions: StartVariable[]): void {
    for (const first of sessions) {
      this.addAtMostPresence(interpreter, [first]);
      for (const second of sessions) {
        const startsLater =
          second.start > first.start || (second.start === first.start && second.patient > first.patient);
        if (startsLater && second.patient !== first.patient && second.start < first.start + first.length) {
          this.program.addRow(toTerms([first, second]), '<=', 1);
        }
      }
    }
  }
}

function toTerms(variables: { column: number }[], coefficient = 1): Term[] {
  return variables.map(({ column }) => [column, coefficient]);
}
