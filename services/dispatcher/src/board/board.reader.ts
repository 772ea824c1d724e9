import { Injectable } from '@nestjs/common';
import { Any, type EntityManager, LessThan, MoreThan, MoreThanOrEqual } from 'typeorm';
import { RosterRepository, SiteRepository } from '#reference';
import { Assignment, DispatchDayRow, DispatchRequest, DispatchVisit, FIRING_ALERTS, Shift } from '#tables/dispatcher';
import { addDays, getLatest, toLocalDate } from '#time';
import { Board } from './board.js';

/** Reads a site's whole board from the tables. */
@Injectable()
export class BoardReader {
  constructor(
    private readonly sites: SiteRepository,
    private readonly roster: RosterRepository,
  ) {}

  /** Loads rows from yesterday on, or from the earliest date with an open visit or a firing alert. */
  async read(manager: EntityManager, siteId: string, now: Date): Promise<Board> {
    const site = await this.sites.get(siteId, manager);
    const [{ first: firstDate }] = await manager.query<{ first: string }[]>(
      `SELECT to_char(least(
         $2::date,
         (SELECT min(date) FROM dispatch_visit WHERE site_id = $1 AND status IN ('waiting', 'in-session')),
         (SELECT min(date) FROM dispatch_visit WHERE site_id = $1 AND alerts ?| '{${FIRING_ALERTS.join()}}')
       ), 'YYYY-MM-DD') AS first`,
      [siteId, addDays(toLocalDate(now, site.timeZone), -1)],
    );
    const visits = await manager.findBy(DispatchVisit, { siteId, date: MoreThanOrEqual(firstDate) });
    // A visit after midnight may belong to the previous date's night shift.
    const where = { siteId, date: MoreThanOrEqual(addDays(firstDate, -1)) };
    const assignments = await manager.findBy(Assignment, where);
    const loadedVisitIds = new Set(visits.map(({ id }) => id));
    const missingVisitIds = assignments.map(({ visitId }) => visitId).filter((id) => !loadedVisitIds.has(id));
    if (missingVisitIds.length > 0) visits.push(...(await manager.findBy(DispatchVisit, { id: Any(missingVisitIds) })));

    const roster = await this.roster.list(siteId, manager);
    const [days, shifts] = [await manager.findBy(DispatchDayRow, where), await manager.findBy(Shift, where)];
    const board = new Board(site, now, { roster, days, shifts, visits, assignments });
    const end = getLatest(...board.getActiveDays().map((day) => day.getInstantAt('24:00')));
    const requests = await manager.findBy(DispatchRequest, [
      { siteId, wantedUntil: MoreThan(now), wantedFrom: LessThan(end) },
      { siteId, id: Any([...new Set(visits.map(({ requestId }) => requestId))]) },
    ]);
    for (const request of requests) board.requests.upsert(request);
    return board;
  }

  async readRequests(manager: EntityManager, board: Board, ids: string[]): Promise<void> {
    if (ids.length === 0) return;
    const requests = await manager.findBy(DispatchRequest, { siteId: board.site.id, id: Any(ids) });
    for (const request of requests) board.requests.upsert(request);
  }

  async readForecasts(manager: EntityManager, board: Board): Promise<void> {
    const dates = board.getActiveDays().map(({ date }) => date);
    const rows = await manager.findBy(DispatchDayRow, { siteId: board.site.id, date: Any(dates) });
    for (const { date, forecast, minutesByBookedLength, ...rest } of rows) {
      // Newer hires are ignored here: they invalidate the cache, so the next change reloads the board.
      const day = board.getDay(date);
      day.row = { ...(day.row ?? { ...rest, planVersion: 0, hires: [] }), date, forecast, minutesByBookedLength };
    }
  }
}
