import { computeOvertimePay, exceedsMaxOverrun, findNextStart, findOvertimeStart } from '../../problem/index.js';
import type { PlanningProblem, Shift, Visit } from '../../problem/index.js';
import { ProfitableSessions } from './profitable-sessions.js';
import type { SessionNetwork } from './session-network.js';

/** The session that ends a route. */
const NONE = 0;

/**
 * Finds the route of maximum earnings for one interpreter: duals less waiting and pay. A route may repeat a visit,
 * though not consecutively, so the earnings are an upper bound for every feasible route.
 */
export class RoutePricer {
  work = 0;
  /** By link: the best earnings from it on, and the first session of that route. */
  private best = new Float64Array(1);
  private bestSession = new Int32Array(1);
  /** By session: the best earnings of a route that begins with it, and the session after it. */
  private value = new Float64Array(0);
  private next = new Int32Array(0);
  /** By node: its best `value`, and that session. */
  private nodeValue = new Float64Array(1);
  private nodeSession = new Int32Array(1);
  /** The last link of the network that the latest sweep reached. */
  private lastSweptLink = 0;
  private profitable!: ProfitableSessions;
  private readonly sessionsByNetwork = new Map<SessionNetwork, ProfitableSessions>();

  constructor(private readonly problem: PlanningProblem) {}

  /** Runs the dynamic program over the shift's windows, where a minute of session costs `slope`. Returns the earnings. */
  sweep(network: SessionNetwork, visits: Visit[], duals: Float64Array, shift: Shift, slope: number): number {
    const { windows } = shift;
    this.prepare(network, visits, duals);
    const { node: nodeByLink, previous, start: starts, firstSession, endSession, keptCount } = this.profitable;
    const { visit: visitBySession, onward, waitCost, minutes, expectedMinutes } = this.profitable;
    const { best, bestSession, value, next, nodeValue, nodeSession } = this;
    const opens = windows[0]?.from ?? Infinity;
    this.lastSweptLink = network.findLastDeparture(opens);
    const first = keptCount[network.findLastDeparture(windows.at(-1)?.to ?? -Infinity)] + 1;
    const last = keptCount[this.lastSweptLink];
    best.fill(0, 0, first);
    bestSession.fill(NONE, 0, first);
    nodeValue.fill(0, 0, first);
    const hasMaxOverrun = shift.maxOverrun < Infinity;
    let work = 30 + Math.max(0, last - first) / 2 + (first >> 4);
    let start = -1;
    let isOnDuty = false;
    let minutesLeft = 0;
    for (let link = first; link <= last; link++) {
      const node = nodeByLink[link];
      if (node === link) {
        if (starts[node] !== start) {
          start = starts[node];
          isOnDuty = findNextStart(windows, start) === start;
          minutesLeft = findOvertimeStart(shift, start) - start;
        }
        let maxValue = 0;
        const end = isOnDuty ? endSession[node] : 0;
        for (let session = firstSession[node]; session < end; session++) {
          const visit = visitBySession[session];
          let gain = duals[visit] - waitCost[session] - slope * minutes[visit];
          if (minutes[visit] > minutesLeft) gain -= computeOvertimePay(shift, start, minutes[visit]);
          work++;
          if (
            gain <= 0 ||
            (hasMaxOverrun &&
              expectedMinutes[visit] > minutesLeft &&
              exceedsMaxOverrun(shift, start, expectedMinutes[visit]))
          ) {
            value[session] = 0;
            continue;
          }
          let following = bestSession[onward[session]];
          if (visitBySession[following] === visit) following = this.findBestOtherSession(onward[session], visit);
          next[session] = following;
          const earnings = (value[session] = gain + value[following]);
          if (earnings <= maxValue) continue;
          maxValue = earnings;
          nodeSession[node] = session;
        }
        nodeValue[node] = maxValue;
      }
      const before = previous[link];
      const isBetter = nodeValue[node] > best[before];
      best[link] = isBetter ? nodeValue[node] : best[before];
      bestSession[link] = isBetter ? nodeSession[node] : bestSession[before];
    }
    this.work += work;
    return this.getEarningsFrom(opens);
  }

  /** After a sweep: the best earnings from `minute` on, which must not be before the shift. */
  getEarningsFrom(minute: number): number {
    return this.best[this.findOpeningLink(minute)];
  }

  /** After a sweep: the visits of the best route from `minute` on, in order. */
  getRouteFrom(minute: number): number[] {
    const route: number[] = [];
    for (let session = this.bestSession[this.findOpeningLink(minute)]; session !== NONE; session = this.next[session]) {
      route.push(this.profitable.visit[session]);
    }
    return route;
  }

  /** After a sweep: adds `weight` to `coverage` for each visit of that route. */
  addCoverage(minute: number, weight: number, coverage: Float64Array): void {
    for (let session = this.bestSession[this.findOpeningLink(minute)]; session !== NONE; session = this.next[session]) {
      coverage[this.profitable.visit[session]] += weight;
      this.work++;
    }
  }

  /** After a sweep: the best earnings by link of the network. Links before the shift get `dayEarnings`. */
  buildEarningsTable(dayEarnings: number): Float64Array {
    const { reducedLink } = this.profitable;
    const table = new Float64Array(reducedLink.length).fill(dayEarnings);
    for (let link = 0; link <= this.lastSweptLink; link++) table[link] = this.best[reducedLink[link]];
    return table;
  }

  /** Returns the best session from `fromLink` on that is not of `visit`. It is rarely needed, so it is not tabulated. */
  private findBestOtherSession(fromLink: number, visit: number): number {
    const { node: nodeByLink, previous, firstSession, endSession, visit: visitBySession } = this.profitable;
    const { bestSession, value, nodeValue } = this;
    let chosen = NONE;
    let link = fromLink;
    for (; visitBySession[bestSession[link]] === visit; link = previous[link]) {
      const node = nodeByLink[link];
      this.work++;
      if (nodeValue[node] <= value[chosen]) continue;
      for (let session = firstSession[node]; session < endSession[node]; session++)
        if (value[session] > value[chosen] && visitBySession[session] !== visit) chosen = session;
    }
    return value[chosen] > value[bestSession[link]] ? chosen : bestSession[link];
  }

  private findOpeningLink(minute: number): number {
    return this.profitable.reducedLink[this.profitable.network.findOpeningLink(minute)];
  }

  private prepare(network: SessionNetwork, visits: Visit[], duals: Float64Array): void {
    this.profitable = this.sessionsByNetwork.get(network) ?? this.addNetwork(network, visits);
    this.work += this.profitable.setDuals(duals);
  }

  private addNetwork(network: SessionNetwork, visits: Visit[]): ProfitableSessions {
    const size = Math.max(network.node.length, network.visit.length + 1);
    if (size > this.value.length) {
      [this.best, this.value, this.nodeValue] = [0, 1, 2].map(() => new Float64Array(2 * size));
      [this.bestSession, this.next, this.nodeSession] = [0, 1, 2].map(() => new Int32Array(2 * size));
    }
    const profitable = new ProfitableSessions(this.problem, network, visits);
    this.sessionsByNetwork.set(network, profitable);
    return profitable;
  }
}
