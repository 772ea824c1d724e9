import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import type { VisitOutcome } from '#api';
import { getBookedPrice } from '#billing';
import { Clock } from '#platform';
import { RosterRepository, type Site, SiteRepository } from '#reference';
import { type Assignment, listVisitsById, readInterpreterSchedule, type VisitState } from '#tables/dispatcher';
import { addDays, toLocalDate, getMinutesBetween } from '#time';
import type { InterpreterScope } from '../access/caller.js';
import { OfferReader } from '../evening/offer.reader.js';
import { requireFound } from '../http/api-error.js';
import { describeAssignment } from './assignment.view.js';

const OUTCOMES: Partial<Record<VisitState, VisitOutcome>> = {
  served: 'interpreted',
  'patient-declined': 'patient-declined',
  'bilingual-clinician': 'bilingual-clinician',
};
/** The dispatcher extends a running session's `endsAt`, so this limit applies only while it is down. */
const NAME_AFTER_END_MINUTES = 120;

/** Reads the schedule for an interpreter's link. A date that a substitute works is visible only to the substitute. */
@Injectable()
export class InterpreterScheduleReader {
  constructor(
    private readonly dataSource: DataSource,
    private readonly clock: Clock,
    private readonly sites: SiteRepository,
    private readonly roster: RosterRepository,
    private readonly offers: OfferReader,
  ) {}

  async readFromDate(firstDate: string, { siteId, interpreterId, substituteOn }: InterpreterScope) {
    const dates = substituteOn ? { on: substituteOn } : { from: firstDate };
    const { shifts, assignments } = await readInterpreterSchedule(
      this.dataSource.manager,
      siteId,
      interpreterId,
      dates,
    );
    const substitutedDates = new Set(shifts.filter(({ substitute }) => substitute).map(({ date }) => date));
    const isOwn = ({ date }: { date: string }) => substitutedDates.has(date) === (substituteOn !== null);
    // A session that began before a substitution stays with whoever began it.
    const isOwnAssignment = ({ date, formerAssignee }: Assignment) =>
      formerAssignee ? !formerAssignee.isSubstitute && substituteOn === null : isOwn({ date });
    return { shifts: shifts.filter(isOwn), assignments: assignments.filter(isOwnAssignment), isOwn };
  }

  /** From yesterday on, since a night shift belongs to the date on which it starts. */
  async readCurrent(scope: InterpreterScope) {
    const site = await this.sites.get(scope.siteId);
    const now = this.clock.now();
    const today = toLocalDate(now, site.timeZone);
    const { shifts, assignments, isOwn } = await this.readFromDate(addDays(today, -1), scope);
    const substitute = shifts.at(0)?.substitute ?? null;
    const person = requireFound(substitute ?? (await this.roster.find(site.id, scope.interpreterId)), 'interpreter');
    const days = shifts
      .map((shift) => ({ ...shift, onCall: shift.duty?.onCall?.windows ?? [] }))
      .filter(({ date, hours, onCall }) => date >= today || [...hours, ...onCall].some(({ to }) => new Date(to) > now));
    const visits = await listVisitsById(
      this.dataSource.manager,
      assignments.map(({ visitId }) => visitId),
    );
    const outcomes = new Map(visits.map(({ id, state }) => [id, OUTCOMES[state]]));
    const offers = substitute ? [] : await this.offers.listOffers(site, scope.interpreterId);
    const dates = new Set([today, addDays(today, 1), ...days.map(({ date }) => date)]);
    return {
      ...{ site, now, today, person, substitute, days },
      offers: offers.map((offer) => ({ ...offer, pay: getBookedPrice(offer) })),
      sickDates: [...dates].filter((date) => isOwn({ date })).sort(),
      assignments: assignments.map((assignment) => ({
        ...describeAssignment(assignment, now),
        outcome: (assignment.checkedOutAt && outcomes.get(assignment.visitId)) ?? null,
        showsPatient: canShowPatientName(site, assignment, now),
      })),
    };
  }
}

function canShowPatientName(
  { settings: { patientNames } }: Site,
  { status, startsAt, endsAt }: Assignment,
  now: Date,
): boolean {
  if (!patientNames || ['completed', 'declined', 'cancelled'].includes(status)) return false;
  return (
    getMinutesBetween(now, startsAt) <= patientNames.minutesBefore &&
    getMinutesBetween(endsAt, now) <= NAME_AFTER_END_MINUTES
  );
}
