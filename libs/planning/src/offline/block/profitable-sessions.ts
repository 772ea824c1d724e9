import type { PlanningProblem, Visit } from '../../problem/index.js';
import type { SessionNetwork } from './session-network.js';

/**
 * A network without the sessions whose waiting cost exceeds their visit's dual. They are most of it, and many shifts are
 * swept at the same duals. Links keep their order, and a node is numbered by its link in the chain of first sessions.
 */
export class ProfitableSessions {
  /** By link of the network: the last kept link of its chain, and the count of links kept up to it. */
  readonly reducedLink: Int32Array;
  readonly keptCount: Int32Array;
  /** By link. */
  readonly node: Int32Array;
  readonly previous: Int32Array;
  /** By node: its start, and its sessions as the range from `firstSession` up to `endSession`. */
  readonly start: Int32Array;
  readonly firstSession: Int32Array;
  readonly endSession: Int32Array;
  /** By session. Session 0 has the visit -1. */
  readonly visit: Int32Array;
  readonly onward: Int32Array;
  readonly waitCost: Float64Array;
  /** By visit. */
  readonly minutes: Float64Array;
  readonly expectedMinutes: Float64Array;
  /** The latest duals, and their values when the sessions were filtered. */
  private duals?: Float64Array;
  private readonly filteredDuals: Float64Array;
  /** By node of the network: its number here, or 0. */
  private readonly nodeNumbers: Int32Array;
  private readonly waitCosts: Float64Array;

  constructor(
    { demandClasses }: PlanningProblem,
    readonly network: SessionNetwork,
    visits: Visit[],
  ) {
    const [linkCount, sessionCount] = [network.node.length, network.visit.length + 1];
    [this.reducedLink, this.keptCount, this.node, this.previous, this.start, this.firstSession, this.endSession] =
      Array.from({ length: 7 }, () => new Int32Array(linkCount));
    this.visit = new Int32Array(sessionCount).fill(-1);
    this.onward = new Int32Array(sessionCount);
    this.waitCost = new Float64Array(sessionCount);
    this.minutes = new Float64Array(visits.map(({ minutes }) => minutes));
    this.expectedMinutes = new Float64Array(visits.map(({ minutes, expectedMinutes = minutes }) => expectedMinutes));
    this.filteredDuals = new Float64Array(visits.length);
    this.nodeNumbers = new Int32Array(network.nodes.length);
    this.waitCosts = new Float64Array(sessionCount);
    network.visit.forEach((member, session) => {
      const { demandClass, at } = visits[member];
      this.waitCosts[session] = demandClasses[demandClass].waitRate * (network.start[session] - at);
    });
  }

  /** Returns the work done. Duals that were only lowered in place keep their sessions. */
  setDuals(duals: Float64Array): number {
    if (duals === this.duals && !this.hasRisen(duals)) return duals.length >> 3;
    this.duals = duals;
    this.filteredDuals.set(duals);
    const { reducedLink, keptCount, nodeNumbers, waitCosts, network } = this;
    const { node: nodeByLink, nodes, previous, isFirst, visit, start, onward } = network;
    let linkCount = 0;
    let sessionCount = 1;
    for (let link = 1; link < nodeByLink.length; link++) {
      const node = nodeByLink[link];
      if (isFirst[link]) {
        const sessions = nodes[node];
        const firstSession = sessionCount;
        for (let index = 0; index < sessions.length; index++) {
          const session = sessions[index];
          if (duals[visit[session]] <= waitCosts[session]) continue;
          this.waitCost[sessionCount] = waitCosts[session];
          this.visit[sessionCount] = visit[session];
          this.onward[sessionCount++] = reducedLink[onward[session]];
        }
        nodeNumbers[node] = sessionCount > firstSession ? linkCount + 1 : 0;
        this.start[linkCount + 1] = start[sessions[0]];
        this.firstSession[linkCount + 1] = firstSession;
        this.endSession[linkCount + 1] = sessionCount;
      }
      if (nodeNumbers[node] > 0) {
        reducedLink[link] = ++linkCount;
        this.node[linkCount] = nodeNumbers[node];
        this.previous[linkCount] = reducedLink[previous[link]];
      } else reducedLink[link] = reducedLink[previous[link]];
      keptCount[link] = linkCount;
    }
    return nodeByLink.length + visit.length;
  }

  private hasRisen(duals: Float64Array): boolean {
    for (let visit = 0; visit < duals.length; visit++) if (duals[visit] > this.filteredDuals[visit]) return true;
    return false;
  }
}
