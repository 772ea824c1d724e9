import { Controller } from '@nestjs/common';
import { DataSource, type EntityManager } from 'typeorm';
import { Clock } from '#platform';
import { RosterRepository, SiteRepository } from '#reference';
import { getScheduledHours, hasTimeOff } from '#staffing';
import { listPerDiemLines } from '#tables/optimizer';
import { addDays, toLocalDate } from '#time';
import { AuditLog } from '../access/audit-log.js';
import type { Caller } from '../access/caller.js';
import { ApiError, requireFound } from '../http/api-error.js';
import { type RouteCall, Route } from '../http/route-decorator.js';
import { lockReferenceData } from '../reference/document-editor.js';

const HORIZON_DAYS = 42;
const LOCK_MESSAGES = {
  'time-off': 'You have time off on that date. Call the coordinator to change it.',
  booking: 'You have an offer or a booking on that date. Decline it first, or call the coordinator.',
};

/** A per-diem's availability is stored as their dated shifts. */
@Controller()
export class AvailabilityController {
  constructor(
    private readonly dataSource: DataSource,
    private readonly clock: Clock,
    private readonly sites: SiteRepository,
    private readonly roster: RosterRepository,
    private readonly audit: AuditLog,
  ) {}

  @Route('GET /me/availability')
  async read({ caller }: RouteCall<'GET /me/availability'>) {
    return (await this.loadAvailability(caller, this.dataSource.manager)).availability;
  }

  @Route('PUT /me/availability/:date')
  update({ caller, params: { date }, body: { hours } }: RouteCall<'PUT /me/availability/:date'>) {
    const { siteId } = requireFound(caller.interpreter, 'interpreter');
    return this.dataSource.transaction(async (manager) => {
      await lockReferenceData(manager, siteId);
      const { person, availability } = await this.loadAvailability(caller, manager);
      const day = availability.days.find((candidate) => candidate.date === date);
      if (!person || !day) throw new ApiError('conflict', `${date} cannot be changed here. Call the coordinator.`);
      if (day.lockedBy) throw new ApiError('conflict', LOCK_MESSAGES[day.lockedBy]);
      const { [date]: before, ...otherDates } = person.datedShifts ?? {};
      // The location is the coordinator's choice, so it is kept.
      const datedShifts = hours
        ? { ...otherDates, [date]: hours.map((shift, index) => ({ ...(before?.[index] ?? before?.[0]), ...shift })) }
        : otherDates;
      await this.roster.save(siteId, [{ ...person, datedShifts }], manager);
      const detail = { date, from: before ?? null, to: hours };
      await this.audit.record(
        caller,
        { siteId, action: 'interpreter.availability', subject: person.id, detail },
        manager,
      );
      return (await this.loadAvailability(caller, manager)).availability;
    });
  }

  private async loadAvailability(caller: Caller, manager: EntityManager) {
    const { siteId, interpreterId, substituteOn } = requireFound(caller.interpreter, 'interpreter');
    const person = substituteOn ? null : await this.roster.find(siteId, interpreterId, manager);
    if (person?.employment !== 'part-time' || person.agencyId !== null || !person.active)
      return { person: null, availability: { maxWeeklyHours: null, days: [] } };
    const today = toLocalDate(this.clock.now(), (await this.sites.get(siteId, manager)).timeZone);
    const bookedDates = new Set(
      (await listPerDiemLines(manager, siteId, interpreterId, today)).map(({ date }) => date),
    );
    const days = Array.from({ length: HORIZON_DAYS }, (_, offset) => addDays(today, offset)).map((date) => ({
      date,
      hours: getScheduledHours(person, date)?.map(({ from, to }) => ({ from, to })) ?? null,
      isDated: person.datedShifts?.[date] !== undefined,
      lockedBy: hasTimeOff(person, date) ? ('time-off' as const) : bookedDates.has(date) ? ('booking' as const) : null,
    }));
    return { person, availability: { maxWeeklyHours: person.maxWeeklyHours ?? null, days } };
  }
}
