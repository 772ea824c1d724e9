import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { pluralize } from '#format';
import { getLanguageName } from '#languages';
import { Clock } from '#platform';
import type { Site } from '#reference';
import {
  findHireCandidates,
  getAppointmentInterval,
  hasSupply,
  meetsRequirements,
  type HireCandidate,
} from '#staffing';
import { findEvening, listAppointments, listScheduledRequests } from '#tables/optimizer';
import { addDays, toInstant, toLocalDate, toLocalTime, addMinutes } from '#time';
import type { Condition } from '../watchdog/condition.js';
import { type Appointment, findAppointmentsAtRisk } from './appointment.view.js';
import { OrderReader } from './order.reader.js';

const LOOK_AHEAD_DAYS = 14;
/** The dispatcher alerts on a visit that is nearer than this. */
const MIN_NOTICE_MINUTES = 60;

/** Detects future appointments that nobody can take, and those whose language awaits review. */
@Injectable()
export class CoverageCheck {
  constructor(
    private readonly dataSource: DataSource,
    private readonly clock: Clock,
    private readonly orders: OrderReader,
  ) {}

  async detectConditions(site: Site): Promise<Condition[]> {
    const { manager } = this.dataSource;
    const now = this.clock.now();
    const getDate = ({ startsAt }: { startsAt: Date }) => toLocalDate(startsAt, site.timeZone);
    const lastDate = addDays(getDate({ startsAt: now }), LOOK_AHEAD_DAYS);
    const range = { from: addMinutes(now, MIN_NOTICE_MINUTES), to: toInstant(lastDate, '24:00', site.timeZone) };
    const appointmentsByDate = Map.groupBy(await listAppointments(manager, site, range), getDate);
    const conditions: Condition[] = [];
    const common = { siteId: site.id, audience: 'coordinator' } as const;

    for (const ordering of await this.orders.loadOrderings(site, [...appointmentsByDate.keys()])) {
      const { date, roster, agencies } = ordering;
      if (!hasSupply(roster, agencies)) break;
      const isOrdered = (await findEvening(manager, site.id, date))?.status === 'ordered';
      const candidatesBySlot = new Map<string, HireCandidate[]>();
      const isHireable = (appointment: Appointment) => {
        const { language } = appointment;
        const interval = getAppointmentInterval(appointment);
        return candidatesBySlot
          .getOrInsertComputed(`${language} ${interval.from} ${interval.to}`, () =>
            findHireCandidates(ordering, language, [interval]),
          )
          .some((candidate) => meetsRequirements(candidate, appointment));
      };
      // Before the cut-off, the date's plan can still hire for an appointment that has a candidate.
      const isDecided = isOrdered || date === getDate({ startsAt: now });
      for (const { appointment, cause } of findAppointmentsAtRisk(ordering, appointmentsByDate.get(date) ?? [])) {
        if (cause !== 'nobody' || (!isDecided && isHireable(appointment))) continue;
        const language = getLanguageName(appointment.language);
        if (conditions.some(({ key }) => key === `nobody-booked:${date}:${appointment.language}`)) continue;
        conditions.push({
          ...common,
          key: `nobody-booked:${date}:${appointment.language}`,
          summary: `Nobody can take ${language} appointments on ${date}`,
          detail: `The first is at ${toLocalTime(appointment.startsAt, site.timeZone)}. Nobody who can take it is on duty or ordered, and no vendor may serve it. Book someone on the Tomorrow page, or ask the clinic to move it.`,
        });
      }
    }
    const unresolved = (await listScheduledRequests(manager, site.id, range)).filter(
      ({ languageInReview }) => languageInReview,
    );
    if (unresolved.length > 0)
      conditions.push({
        ...common,
        key: 'appointment-language',
        summary: 'Upcoming appointments have an unconfirmed language',
        detail: `${pluralize(unresolved.length, 'appointment is', 'appointments are')} affected, the first on ${getDate(unresolved[0])}. Confirm the language in Language review before that day's cut-off, so that the right interpreter is booked.`,
      });
    return conditions;
  }
}
