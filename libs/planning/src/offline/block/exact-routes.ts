import { sum } from '#statistics';
import type { WorkMeter } from '../work-meter.js';
import { NEVER } from '../../problem/time-constants.js';
import type { RouteState } from '../../problem/shift-rules.js';
import type { RouteBuilder, Routes } from './route-builder.js';

const MAX_EXACT_VISITS = 30;
const TOLERANCE = 1e-7;
const WORK_PER_STEP = 25;

/** Whether the earliest start is always the best one, and the visits are few enough to search through. */
export const isSearchable = ({ visits, interpreters }: RouteBuilder): boolean =>
  visits.length <= MAX_EXACT_VISITS &&
  interpreters.every(({ shift }) => !shift.onCall && shift.ends.length <= 1 && shift.homes.length <= 1);

/**
 * Finds the routes of minimum cost by depth-first search, one interpreter after another, pruned by the earnings at
 * `duals`. If `meter` is exhausted first, `isProven` is false and the routes are the best found.
 */
export function searchRoutes(
  builder: RouteBuilder,
  duals: Float64Array,
  incumbent: Routes,
  meter: WorkMeter,
): Routes & { isProven: boolean } {
  const { pool, scenario, visits, pendingVisits, pricedShifts, states } = builder;
  const completionBounds = pricedShifts.map((pricedShift) => {
    if (!pricedShift) throw new Error('Call-outs cannot be searched');
    const network = pool.getNetwork(scenario, pricedShift.skill);
    const dayEarnings = pool.pricer.sweep(network, visits, duals, pricedShift.shift, 0);
    const table = pool.pricer.buildEarningsTable(dayEarnings);
    const suffixMinima = new Map<number, number>();
    const getCompletionBound = ({ place, free }: RouteState) => {
      const key = free * pool.problem.travel.length + place;
      const rest = suffixMinima.get(key) ?? Math.min(dayEarnings, table[network.findBoundingLink(place, free)]);
      suffixMinima.set(key, rest);
      return rest;
    };
    return { restAfter: getCompletionBound, most: pool.findBestRoute(pricedShift, scenario, duals).earnings };
  });
  pool.charge(meter);
  const later = completionBounds.map((_, assignee) =>
    sum(completionBounds.slice(assignee + 1).map(({ most: maxEarnings }) => maxEarnings)),
  );
  const lastEligible = pendingVisits.map(
    ({ eligible: eligibleInterpreters }) => eligibleInterpreters.interpreters.at(-1)?.index ?? -1,
  );
  const seen = states.map(() => new Map<number, number>());
  const routes = states.map((): number[] => []);
  let best = incumbent;
  let isProven = true;

  /** `served` is a bit mask of visits. `spent` is the sum of the duals less the earnings of the routes so far. */
  function searchNextRoute(assignee: number, served: number, spent: number): void {
    const getForgoneCost = (pending: (typeof pendingVisits)[number]) =>
      served & (1 << pending.index) || lastEligible[pending.index] >= assignee
        ? 0
        : pending.offSiteCost - duals[pending.index];
    const lost = sum(pendingVisits.map(getForgoneCost));
    meter.add(pendingVisits.length);
    if (assignee === states.length) {
      if (spent + lost < best.cost - TOLERANCE)
        best = { routes: routes.map((route) => [...route]), cost: spent + lost };
      return;
    }
    if (spent + lost - completionBounds[assignee].most - later[assignee] >= best.cost - TOLERANCE) return;
    if ((seen[assignee].get(served) ?? Infinity) <= spent + TOLERANCE) return;
    seen[assignee].set(served, spent);
    states[assignee].reset();
    extend(assignee, states[assignee].copy(), served, spent, lost);
  }

  function extend(assignee: number, state: RouteState, served: number, spent: number, lost: number): void {
    for (const { index, eligible: eligibleInterpreters, demandClass, at } of pendingVisits) {
      if (served & (1 << index) || !eligibleInterpreters.isEligible[assignee]) continue;
      if (meter.isExhausted()) return void (isProven = false);
      meter.add(WORK_PER_STEP);
      const start = state.findBestStart(visits[index]);
      const waiting = demandClass.waitRate * (start - at);
      if (start >= NEVER) continue;
      const after = state.copy();
      after.serve(visits[index], start);
      const now = spent + waiting + after.dutyPay - state.dutyPay - duals[index];
      if (now + lost - completionBounds[assignee].restAfter(after) - later[assignee] >= best.cost - TOLERANCE) continue;
      routes[assignee].push(index);
      extend(assignee, after, served | (1 << index), now, lost);
      routes[assignee].pop();
    }
    searchNextRoute(assignee + 1, served, spent);
  }

  searchNextRoute(0, 0, sum(duals));
  return { ...best, isProven };
}
