import type { PlanningProblem, Visit } from '../../problem/problem.types.js';
import { toBusyMinutes, computeOffSiteCost } from '../../problem/shift-rules.js';

/** All-pairs shortest travel. With the triangle inequality, removing a visit never delays a route. */
export function computeShortestTravel({ travel }: PlanningProblem): number[][] {
  const min = travel.map((row) => [...row]);
  for (const [via, onward] of min.entries()) {
    for (const row of min) onward.forEach((minutes, to) => (row[to] = Math.min(row[to], row[via] + minutes)));
  }
  return min;
}

/**
 * The sessions, each a visit and a start, that a route of earliest starts could contain in one scenario. Sessions with
 * the same place, start and feasible origins share a node. For each origin a chain of links lists the reachable nodes,
 * latest departure first, so one sweep over the links finds the best route. Link 0 ends every chain.
 */
export class SessionNetwork {
  /** By session, ascending by start. */
  readonly visit: number[] = [];
  readonly start: number[] = [];
  /** By session: the last link that is reachable when it ends. */
  readonly onward: Int32Array;
  /** By node: its sessions. */
  readonly nodes: number[][] = [];
  /** By link: its node, the link before it in its chain, and 1 if that chain is of a day's first sessions. */
  readonly node: Int32Array;
  readonly previous: Int32Array;
  readonly isFirst: Uint8Array;
  private readonly departure: Int32Array;
  private readonly firsts: number[] = [];
  private readonly openingLinks = new Map<number, number>();
  private readonly end: number[] = [];
  private readonly place: number[] = [];

  /** `members` are the visits that these interpreters may serve, and `openings` the minutes at which a shift may begin. */
  constructor(problem: PlanningProblem, travel: number[][], visits: Visit[], members: number[], openings: Set<number>) {
    const places = [...new Set(members.map((member) => problem.demandClasses[visits[member].demandClass].place))];
    this.listSessions(problem, travel, visits, members, places, openings);

    const links: { node: number; chain: number; departure: number }[] = [];
    const maxTravel = travel.map((_, to) => Math.max(...places.map((from) => travel[from][to])));
    const nodesAtStart = new Map<number, number>();
    this.visit.forEach((member, session) => {
      const [{ booking, at }, start, place] = [visits[member], this.start[session], this.place[session]];
      // The travel to an unannounced patient cannot begin before the arrival.
      const travelLimit = booking < 0 ? Math.min(maxTravel[place], start - at) : maxTravel[place];
      const key = travelLimit * travel.length + place;
      if (session > 0 && start !== this.start[session - 1]) nodesAtStart.clear();
      let node = nodesAtStart.get(key);
      if (node === undefined) {
        nodesAtStart.set(key, (node = this.nodes.push([]) - 1));
        links.push({ node, chain: travel.length, departure: start });
        for (const chain of places)
          if (travel[chain][place] <= travelLimit) links.push({ node, chain, departure: start - travel[chain][place] });
      }
      this.nodes[node].push(session);
    });
    links.sort((left, right) => right.departure - left.departure || right.chain - left.chain);
    this.node = new Int32Array(links.length + 1);
    this.previous = new Int32Array(links.length + 1);
    this.departure = new Int32Array(links.length + 1);
    this.isFirst = new Uint8Array(links.length + 1);
    const chains = [...travel.map((): number[] => []), this.firsts];
    links.forEach(({ node, chain, departure }, index) => {
      const link = index + 1;
      this.node[link] = node;
      this.departure[link] = departure;
      this.previous[link] = chains[chain].at(-1) ?? 0;
      this.isFirst[link] = Number(chain === travel.length);
      chains[chain].push(link);
    });
    this.onward = new Int32Array(this.end.length);
    this.end.forEach((end, session) => (this.onward[session] = this.findLastInChain(chains[this.place[session]], end)));
  }

  /** The link that holds the best route whose first session starts at this minute or later. */
  findOpeningLink(minute: number): number {
    let link = this.openingLinks.get(minute);
    if (link === undefined) this.openingLinks.set(minute, (link = this.findLastInChain(this.firsts, minute)));
    return link;
  }

  /** The last link that departs at this minute or later; 0 if there is none. */
  findLastDeparture(minute: number): number {
    let [low, high] = [0, this.departure.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.departure[middle] >= minute) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  /** Returns a link whose earnings bound those of an interpreter who is free at `place` from `minute`. */
  findBoundingLink(place: number, minute: number): number {
    let latest = -1;
    for (let session = 0; session < this.end.length && this.start[session] < minute; session++) {
      if (this.place[session] !== place || this.end[session] > minute) continue;
      if (latest < 0 || this.end[session] > this.end[latest]) latest = session;
    }
    return latest < 0 ? this.findOpeningLink(-Infinity) : this.onward[latest];
  }

  private findLastInChain(chain: number[], minute: number): number {
    let [low, high] = [0, chain.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.departure[chain[middle]] >= minute) low = middle + 1;
      else high = middle;
    }
    return low === 0 ? 0 : chain[low - 1];
  }

  private listSessions(
    problem: PlanningProblem,
    travel: number[][],
    visits: Visit[],
    members: number[],
    places: number[],
    openings: Set<number>,
  ): void {
    const { start, end, demandClasses } = problem;
    const reached = travel.map(() => new Uint8Array(end - start));
    const coming = members.toSorted((left, right) => visits[right].at - visits[left].at);
    let open: { member: number; earliest: number; latest: number; walks: number[] }[] = [];
    for (let minute = start; minute < end && coming.length + open.length > 0; minute++) {
      for (let member = coming.at(-1); member !== undefined && visits[member].at <= minute; member = coming.at(-1)) {
        const visit = visits[member];
        const { place, waitRate } = demandClasses[visit.demandClass];
        const walks = visit.booking < 0 ? places.map((from) => visit.at + travel[from][place]) : [visit.at];
        const latest = waitRate > 0 ? visit.at + computeOffSiteCost(problem, visit) / waitRate : end;
        open.push({ member, earliest: Math.min(...walks), latest, walks });
        coming.pop();
      }
      if (open.length === 0) continue;
      if (open.some(({ latest }) => minute >= latest)) open = open.filter(({ latest }) => minute < latest);
      const isOpening = openings.has(minute);
      for (const { member, earliest, walks } of open) {
        const { place } = demandClasses[visits[member].demandClass];
        if (minute < earliest || !(isOpening || reached[place][minute - start] || walks.includes(minute))) continue;
        const free = minute + toBusyMinutes(visits[member].minutes);
        this.visit.push(member);
        this.start.push(minute);
        this.end.push(free);
        this.place.push(place);
        for (const to of places) if (free + travel[place][to] < end) reached[to][free + travel[place][to] - start] = 1;
      }
    }
  }
}
