import type { Caseload, PeriodRoute, Workforce } from '../group.types.js';

export function computeStarts(workforce: Workforce, caseload: Caseload, { kind, patients }: PeriodRoute): number[] {
  const { nextStart } = workforce.skills[workforce.kinds[kind].skill];
  let free = 0;
  return patients.map((patient) => {
    const start = nextStart[Math.max(free, caseload.arrival[patient])];
    free = Math.min(workforce.periods, start + caseload.length[patient]);
    return start;
  });
}

/** Waiting and pay. Infinite when a session can no longer start. */
export function computeRouteCost(workforce: Workforce, caseload: Caseload, kind: number, patients: number[]): number {
  const { periods } = workforce;
  const { pay, skill } = workforce.kinds[kind];
  const { nextStart } = workforce.skills[skill];
  let cost = 0;
  let free = 0;
  let load = 0;
  for (const patient of patients) {
    const start = nextStart[Math.max(free, caseload.arrival[patient])];
    if (start >= periods) return Infinity;
    cost += caseload.waitCost[patient] * (start - caseload.arrival[patient]);
    load += caseload.length[patient];
    free = Math.min(periods, start + caseload.length[patient]);
  }
  return cost + pay[load];
}

export function computeRoutesCost(workforce: Workforce, caseload: Caseload, routes: PeriodRoute[]): number {
  const served = new Array<boolean>(caseload.size).fill(false);
  let cost = 0;
  for (const { kind, patients } of routes) {
    cost += computeRouteCost(workforce, caseload, kind, patients);
    for (const patient of patients) served[patient] = true;
  }
  for (let patient = 0; patient < caseload.size; patient++) if (!served[patient]) cost += caseload.unserved[patient];
  return cost;
}

/** What it costs, on average, to keep a patient waiting for as long as their session lasts. */
export function computeTypicalWaitingCost({ size, waitCost, length }: Caseload): number {
  let total = 0;
  for (let patient = 0; patient < size; patient++) total += waitCost[patient] * length[patient];
  return size > 0 ? total / size : 0;
}
