import { computeMean, sum, type Random } from '#statistics';
import { TOLERANCE } from '../group.types.js';
import type { Caseload, PeriodRoute, RouteSchedule, Workforce } from '../group.types.js';
import { LoadTable } from '../bounded/load-table.js';
import type { WorkMeter } from '../../work-meter.js';
import { scheduleByDiving } from './program-dive.js';
import { computeRoutesCost, computeRouteCost } from './route-cost.js';
import { extractSubschedule } from './subschedule.js';

/** Patient counts of a subschedule. The first is the largest tractable one; later ones repair what its dive left. */
const FIRST_SIZE = 150;
const MIN_SIZE = 25;
const MAX_SIZE = 60;
/** Work reserved for a dive, as a multiple of the cube of its patient count. */
const DIVE_WORK_PER_CUBE = 60;
const MAX_DRAWS = 100;
const MAX_STALLED_ROUNDS = 100;
/** Added to each dual, so that a patient with a zero dual can be drawn. */
const MIN_WEIGHT = 0.5;

/** An interpreter's route, which may be empty, or else a patient whom nobody serves. */
interface Piece {
  route?: PeriodRoute;
  patients: number[];
  reducedCost: number;
}

/**
 * Ruin and recreate, guided by duals. A schedule costs their Lagrangian bound plus the reduced costs of its routes. A
 * route with a high reduced cost is removed, with others that could exchange patients with it, and they are rebuilt.
 */
export class ScheduleRebuilder {
  /** By kind: the net cost of its best route. */
  private readonly minCosts: number[] = [];
  private readonly mayServe: Set<number>[];

  constructor(
    private readonly workforce: Workforce,
    private readonly caseload: Caseload,
    private readonly capacity: number[],
    private readonly duals: Float64Array,
    private readonly random: Random,
  ) {
    const table = new LoadTable(workforce);
    for (const [skill, { kinds }] of workforce.skills.entries()) {
      if (kinds.every((kind) => capacity[kind] === 0)) continue;
      table.fill(caseload, skill, duals);
      for (const kind of kinds) this.minCosts[kind] = table.findMinCost(kind);
    }
    this.mayServe = caseload.eligible.map((patients) => new Set(patients));
  }

  /** Stops once the schedule costs no more than `goal`. */
  run(first: RouteSchedule, goal: number, meter: WorkMeter): RouteSchedule {
    const { workforce, caseload, duals, random } = this;
    let { routes, cost } = first;
    let size = FIRST_SIZE;
    for (
      let stalledRounds = 0;
      stalledRounds < MAX_STALLED_ROUNDS && cost > goal && !meter.isExhausted();
      stalledRounds++
    ) {
      // A dive that exhausts the budget returns nothing, so the part must be small enough for the remaining work.
      const affordableSize = Math.max(MIN_SIZE, Math.cbrt(meter.remaining / DIVE_WORK_PER_CUBE));
      const pieces = this.choose(this.listPieces(routes), Math.min(size, affordableSize), meter);
      const undone = pieces.flatMap(({ route }) => route ?? []);
      const unserved = pieces.flatMap(({ route, patients }) => (route ? [] : patients));
      const part = extractSubschedule(workforce, caseload, duals, undone, unserved);
      const rebuilt = undone.length > 0 && scheduleByDiving(part, meter);
      size = MIN_SIZE + random.next() * (MAX_SIZE - MIN_SIZE);
      if (!rebuilt) continue;
      routes = [...routes.filter((route) => !undone.includes(route)), ...rebuilt.map(part.restore)];
      const before = cost;
      cost = computeRoutesCost(workforce, caseload, routes);
      if (cost < before - TOLERANCE) stalledRounds = 0;
    }
    return { routes, cost };
  }

  private listPieces(routes: PeriodRoute[]): Piece[] {
    const { workforce, caseload, duals } = this;
    const idle = [...this.capacity];
    for (const { kind } of routes) idle[kind]--;
    const empty = idle.flatMap((count, kind) =>
      Array.from({ length: count }, (): PeriodRoute => ({ kind, patients: [] })),
    );
    const served = new Set(routes.flatMap(({ patients }) => patients));
    const computeReducedCost = ({ kind, patients }: PeriodRoute) =>
      computeRouteCost(workforce, caseload, kind, patients) -
      sum(patients.map((patient) => duals[patient])) -
      this.minCosts[kind];
    return [
      ...[...routes, ...empty].map((route) => ({
        route,
        patients: route.patients,
        reducedCost: Math.max(0, computeReducedCost(route)),
      })),
      ...[...duals.keys()]
        .filter((patient) => !served.has(patient))
        .map((patient) => ({
          patients: [patient],
          reducedCost: Math.max(0, caseload.unserved[patient] - duals[patient]),
        })),
    ];
  }

  /** Grows a subschedule from one piece, preferring high reduced costs and links through patients with high duals. */
  private choose(pieces: Piece[], size: number, meter: WorkMeter): Piece[] {
    const meanReducedCost = computeMean(pieces.map(({ reducedCost }) => reducedCost));
    const seeds = pieces.filter(({ patients }) => patients.length > 0);
    const chosen = new Set([this.draw(seeds, ({ reducedCost }) => reducedCost)]);
    const links = [...chosen].flatMap((piece) => piece.patients.map((patient) => ({ piece, patient })));
    for (let draws = 0; draws < MAX_DRAWS && links.length < size; draws++) {
      const link = this.draw(links, ({ patient }) => this.duals[patient] + MIN_WEIGHT);
      const canExchange = (other: Piece) =>
        other.route ? this.canServe(other, link.patient) : this.canServe(link.piece, other.patients[0]);
      const others = pieces.filter((other) => !chosen.has(other) && canExchange(other));
      meter.add(20 * pieces.length);
      if (others.length === 0) continue;
      const piece = this.draw(others, ({ reducedCost }) => reducedCost + meanReducedCost);
      chosen.add(piece);
      links.push(...piece.patients.map((patient) => ({ piece, patient })));
    }
    return [...chosen];
  }

  private canServe({ route }: Piece, patient: number): boolean {
    return route !== undefined && this.mayServe[this.workforce.kinds[route.kind].skill].has(patient);
  }

  private draw<Item>(items: Item[], getWeight: (item: Item) => number): Item {
    const weights = items.map(getWeight);
    let rest = this.random.next() * sum(weights);
    return items.find((_, index) => (rest -= weights[index]) <= 0) ?? items[0];
  }
}
