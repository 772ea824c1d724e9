import type { EntityManager } from 'typeorm';
import { isInpatientAdmission } from '#clinical';
import type { Site } from '#reference';
import { type AppointmentDemand, getRequestRules, isDispatchedAutomatically, type RequestRules } from '#staffing';
import { listAppointments, PlanningRequest } from '#tables/optimizer';
import { toInstant } from '#time';

export interface Appointment extends AppointmentDemand {
  rules: RequestRules;
}

/** Returns the uncancelled appointments of a date, or those among `ids`, by start. */
export function findAppointments(
  manager: EntityManager,
  site: Site,
  filter: { date: string } | { ids: string[] },
): Promise<Appointment[]> {
  const { timeZone } = site;
  return listAppointments(
    manager,
    site,
    'ids' in filter
      ? filter
      : { from: toInstant(filter.date, '00:00', timeZone), to: toInstant(filter.date, '24:00', timeZone) },
  );
}

/** Returns what an order line on `date` may cover: the appointments, and the daily session of each inpatient. */
export async function findKnownDemand(manager: EntityManager, site: Site, date: string): Promise<Appointment[]> {
  const { id: siteId, settings, timeZone } = site;
  const stays = await manager.find(PlanningRequest, {
    where: { siteId, kind: 'visit', class: 'inpatient', status: 'active', interpreter: 'needed' },
    order: { id: 'ASC' },
  });
  const { sessionAt, sessionMinutes } = settings.inpatients;
  const session = { startsAt: toInstant(date, sessionAt, timeZone), minutes: sessionMinutes };
  const sessions = stays.filter(isInpatientAdmission).flatMap(({ language, details, ...stay }) => {
    const request = { ...stay, ...details, language };
    return language && isDispatchedAutomatically(settings, request)
      ? [{ ...stay, ...session, language, rules: getRequestRules(settings, request) }]
      : [];
  });
  return [...(await findAppointments(manager, site, { date })), ...sessions]
    .filter(({ rules }) => !rules.videoVisit)
    .sort((left, right) => +left.startsAt - +right.startsAt);
}
