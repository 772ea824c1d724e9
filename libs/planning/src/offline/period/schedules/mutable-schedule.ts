import type { Capacity, Caseload, PeriodRoute, RouteSchedule, Workforce } from '../group.types.js';
import { computeRoutesCost } from './route-cost.js';

/** One interpreter's patients, in order. */
export interface MutableRoute {
  kind: number;
  pay: Float64Array;
  nextStart: Int32Array;
  /** By patient. */
  mayServe: Uint8Array;
  patients: Int32Array;
  size: number;
  cost: number;
}

/** A schedule that a local search can change cheaply. */
export class MutableSchedule {
  readonly routes: MutableRoute[] = [];
  /** By patient: the routes that may take it, the one that has it, and its place and start there. */
  readonly options: MutableRoute[][];
  readonly assignedRoute: (MutableRoute | undefined)[];
  readonly position: Int32Array;
  readonly start: Int32Array;
  /** Room to write two changed routes in. */
  readonly buffers: [Int32Array, Int32Array];
  cost = 0;

  constructor(
    private readonly workforce: Workforce,
    readonly caseload: Caseload,
    capacity: Capacity,
  ) {
    const { size } = caseload;
    const maxLength = 2 * Math.min(size, workforce.periods) + 1;
    this.options = Array.from({ length: size }, () => []);
    this.assignedRoute = this.options.map(() => undefined);
    [this.position, this.start] = [new Int32Array(size), new Int32Array(size)];
    this.buffers = [new Int32Array(maxLength), new Int32Array(maxLength)];
    workforce.skills.forEach(({ kinds, nextStart }, skill) => {
      const mayServe = new Uint8Array(size);
      for (const patient of caseload.eligible[skill]) mayServe[patient] = 1;
      for (const kind of kinds) {
        for (let copy = 0; copy < capacity[kind]; copy++) {
          const { pay } = workforce.kinds[kind];
          const route = { kind, pay, nextStart, mayServe, patients: new Int32Array(maxLength), size: 0, cost: 0 };
          this.routes.push(route);
          for (const patient of caseload.eligible[skill]) this.options[patient].push(route);
        }
      }
    });
  }

  load(periodRoutes: PeriodRoute[]): void {
    this.cost = this.caseload.unserved.reduce((total, cost) => total + cost, 0);
    for (const { kind, patients } of periodRoutes) {
      const route = this.routes.find((candidate) => candidate.kind === kind && candidate.size === 0);
      if (!route) continue;
      const buffer = Int32Array.from(patients);
      this.setRoute(route, buffer, buffer.length, this.computeCost(route, buffer, buffer.length, Infinity));
      for (const patient of patients) this.cost -= this.caseload.unserved[patient];
    }
  }

  toSchedule(): RouteSchedule {
    const periodRoutes = this.routes
      .filter((route) => route.size > 0)
      .map(({ kind, patients, size }) => ({ kind, patients: Array.from(patients.subarray(0, size)) }));
    return { routes: periodRoutes, cost: computeRoutesCost(this.workforce, this.caseload, periodRoutes) };
  }

  /** Infinite when the route cannot serve these patients, or as soon as the cost passes `limit`. */
  computeCost({ nextStart, mayServe, pay }: MutableRoute, patients: Int32Array, size: number, limit: number): number {
    const { periods } = this.workforce;
    const { arrival, length, waitCost } = this.caseload;
    let cost = 0;
    let free = 0;
    let load = 0;
    for (let position = 0; position < size; position++) {
      const patient = patients[position];
      if (free >= periods || mayServe[patient] === 0) return Infinity;
      const start = nextStart[Math.max(free, arrival[patient])];
      cost += waitCost[patient] * (start - arrival[patient]);
      if (start >= periods || cost > limit) return Infinity;
      load += length[patient];
      free = start + length[patient];
    }
    return cost + pay[load];
  }

  setRoute(route: MutableRoute, patients: Int32Array, size: number, cost: number): void {
    const { arrival, length } = this.caseload;
    for (let position = 0, free = 0; position < size; position++) {
      const patient = (route.patients[position] = patients[position]);
      this.assignedRoute[patient] = route;
      this.position[patient] = position;
      this.start[patient] = route.nextStart[Math.max(free, arrival[patient])];
      free = this.start[patient] + length[patient];
    }
    this.cost += cost - route.cost;
    route.size = size;
    route.cost = cost;
  }
}

/** Writes the route into `draft`, with `removed` patients at `at` replaced by a run of `source`. Returns the size. */
export function splice(
  buffer: Int32Array,
  { patients, size }: MutableRoute,
  at: number,
  removed: number,
  source: Int32Array,
  from: number,
  count: number,
): number {
  let written = 0;
  for (let position = 0; position < at; position++) buffer[written++] = patients[position];
  for (let position = from; position < from + count; position++) buffer[written++] = source[position];
  for (let position = at + removed; position < size; position++) buffer[written++] = patients[position];
  return written;
}
