import type { Capacity, Caseload, PeriodRoute, RouteSchedule, Workforce } from '../group.types.js';

interface OpenRoute extends PeriodRoute {
  free: number;
  load: number;
  /** How far the interpreter's list of eligible patients has been read. */
  cursor: number;
  openingCost: number;
}

/**
 * Takes patients in order of arrival and gives each to whoever adds the least cost. Quick, and often optimal.
 * `getOpeningCost` charges for putting one more interpreter of a kind to work.
 */
export function scheduleGreedily(
  workforce: Workforce,
  caseload: Caseload,
  capacity: Capacity,
  getOpeningCost?: (kind: number, copy: number) => number,
): RouteSchedule {
  const { periods, kinds, skills } = workforce;
  const open: OpenRoute[] = [];
  for (let kind = 0; kind < kinds.length; kind++) {
    for (let copy = 0; copy < capacity[kind]; copy++) {
      open.push({ kind, patients: [], free: 0, load: 0, cursor: 0, openingCost: getOpeningCost?.(kind, copy) ?? 0 });
    }
  }
  let cost = 0;
  for (let patient = 0; patient < caseload.size; patient++) {
    const length = caseload.length[patient];
    let min = caseload.unserved[patient];
    let chosen: OpenRoute | undefined;
    let chosenStart = 0;
    for (const route of open) {
      const { pay, skill } = kinds[route.kind];
      const eligible = caseload.eligible[skill];
      if (route.cursor === eligible.length || eligible[route.cursor] !== patient) continue;
      route.cursor++;
      const start = skills[skill].nextStart[Math.max(route.free, caseload.arrival[patient])];
      if (start >= periods) continue;
      const added =
        caseload.waitCost[patient] * (start - caseload.arrival[patient]) +
        pay[route.load + length] -
        pay[route.load] +
        route.openingCost;
      if (added >= min) continue;
      min = added;
      chosen = route;
      chosenStart = start;
    }
    cost += min;
    if (!chosen) continue;
    chosen.patients.push(patient);
    chosen.load += length;
    chosen.openingCost = 0;
    chosen.free = Math.min(periods, chosenStart + length);
  }
  const routes = open.filter((route) => route.patients.length > 0).map(({ kind, patients }) => ({ kind, patients }));
  return { routes, cost };
}
