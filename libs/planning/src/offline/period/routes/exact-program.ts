import { evaluateCut } from '../group.types.js';
import type { Caseload, Cut, Tariff, Workforce } from '../group.types.js';
import type { WorkMeter } from '../../work-meter.js';
import type { ElementaryRoutePricer } from './elementary-route-pricer.js';
import { RouteProgram, IMPROVING, type ProgramBound } from './route-program.js';
import type { PairRules } from './pair-rules.js';

const CEILING_GROWTH = 2;
const ROUNDS_PER_RAISE = 3;
const FIRST_SEARCH_WORK = 20_000;

/** The program of a small scenario. It finds routes by search, and so can keep the rules of a branch. */
export class ExactProgram extends RouteProgram {
  private rules?: PairRules;

  constructor(
    workforce: Workforce,
    caseload: Caseload,
    private readonly pricer: ElementaryRoutePricer,
  ) {
    // A patient is seldom worth more than keeping another waiting for most of the session.
    const { waitCost, length, unserved } = caseload;
    super(workforce, caseload, (patient) =>
      Math.max(waitCost[patient] * (0.7 * length[patient] + 0.5), unserved[patient] / 50),
    );
  }

  setRules(rules?: PairRules): void {
    if (!rules && !this.rules) return;
    this.rules = rules;
    this.routes.forEach(({ patients, cost }, index) => {
      // A forbidden route costs more than leaving its patients out, so it leaves the basis by itself.
      const barred = rules && !rules.allow(patients);
      const price = barred ? patients.reduce((sum, patient) => sum + this.caseload.unserved[patient], 1) : cost;
      this.simplex.setCost(this.simplex.rows + index, price);
    });
    this.simplex.work += 20 * this.routes.length;
  }

  solve(cutoff: number, meter: WorkMeter): ProgramBound {
    const { simplex, pricer } = this;
    let best: ProgramBound | undefined;
    let searchWork = FIRST_SEARCH_WORK;
    for (let round = 1; ; round++) {
      simplex.optimize();
      if (round % ROUNDS_PER_RAISE === 0 && this.raiseCeilings()) simplex.optimize();
      const previous = this.routes.length;
      const { cut, isComplete } = this.price(searchWork);
      meter.add(simplex.work + pricer.work + 200);
      simplex.work = pricer.work = 0;
      const latest = { cut, bound: evaluateCut(cut, this.capacity), isSolved: false };
      if (!best || latest.bound >= best.bound) best = latest;
      if (this.routes.length === previous) {
        if (!isComplete) searchWork *= 8;
        else if (!this.raiseCeilings()) return { ...latest, isSolved: true };
      }
      if (best.bound >= cutoff || meter.isExhausted()) return best;
    }
  }

  private raiseCeilings(): boolean {
    const { simplex, caseload } = this;
    const patients = this.listPatientsAtCeiling();
    for (const patient of patients) {
      simplex.setCost(patient, Math.min(caseload.unserved[patient], simplex.costs[patient] * CEILING_GROWTH));
    }
    return patients.length > 0;
  }

  /** Adds the routes that improve the program. */
  private price(workLimit: number): { cut: Cut; isComplete: boolean } {
    const { caseload, pricer, workforce } = this;
    const { duals } = this.simplex;
    const cut = this.createConstantCut();
    pricer.setDuals(caseload, duals, this.rules);
    let isComplete = true;
    for (let skill = 0; skill < workforce.skills.length; skill++) {
      const working = this.working[skill];
      if (working.length === 0) continue;
      pricer.setSkill(skill);
      const tariff = this.buildEnvelope(working);
      const min = pricer.search({ tariff, below: -IMPROVING, workLimit });
      const shortfall = pricer.isComplete && pricer.found.length === 0 ? 0 : min;
      isComplete &&= pricer.isComplete;
      for (const kind of working) cut.slopes[kind] = Math.min(0, duals[caseload.size + kind]) + shortfall;
      for (const patients of pricer.found) this.addRoute({ kind: this.findCheapestKind(working, patients), patients });
    }
    return { cut, isComplete };
  }

  /** For each load, the least of these kinds' pay net of their duals. One search then serves them all. */
  private buildEnvelope(working: number[]): Tariff {
    const { envelope } = this.pricer;
    const { pay } = envelope;
    envelope.slope = envelope.offset = Infinity;
    for (let index = 0; index < working.length; index++) {
      const { pay: kindPay, slope } = this.workforce.kinds[working[index]];
      const rent = -Math.min(0, this.simplex.duals[this.caseload.size + working[index]]);
      for (let load = 0; load < pay.length; load++) {
        if (index === 0 || kindPay[load] + rent < pay[load]) pay[load] = kindPay[load] + rent;
      }
      envelope.slope = Math.min(envelope.slope, slope);
    }
    for (let load = 0; load < (envelope.slope > 0 ? pay.length : 1); load++) {
      envelope.offset = Math.min(envelope.offset, pay[load] - envelope.slope * load);
    }
    this.pricer.work += pay.length * (working.length + 1);
    return envelope;
  }

  private findCheapestKind(working: number[], patients: number[]): number {
    const load = patients.reduce((sum, patient) => sum + this.caseload.length[patient], 0);
    const computeNetPay = (kind: number) =>
      this.workforce.kinds[kind].pay[load] - Math.min(0, this.simplex.duals[this.caseload.size + kind]);
    return working.reduce((cheapest, kind) => (computeNetPay(kind) < computeNetPay(cheapest) ? kind : cheapest));
  }
}
