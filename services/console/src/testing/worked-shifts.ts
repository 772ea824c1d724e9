import { createInterval } from '#staffing';
import { Assignment, DispatchVisit, Shift } from '#tables/dispatcher';
import type { Installation } from '#test/installation';
import { getMinutesBetween, toInstant } from '#time';
import { createSiteRecords } from './records.js';

export const STAFF_TERMS = { employment: 'full-time', regularMinutes: null, overtimePerHour: 60 };

/** A new site with cost centers, and builders of its shifts and sessions. Times are local, as `2026-12-07 06:00`. */
export async function createWorkedShifts(installation: Installation, siteId: string, settings = {}) {
  const units = [
    { unit: 'ED', costCenter: '6230' },
    { facility: 'NORTH', costCenter: '7100' },
  ];
  const records = await createSiteRecords(installation, siteId, { units, ...settings });
  const { manager } = installation.dataSource;
  const parseTime = (text: string) => toInstant(text.slice(0, 10), text.slice(11), 'America/Chicago');
  const parseInterval = (from: string, to: string) => createInterval(parseTime(from), parseTime(to));
  return {
    records,
    parseInterval,

    insertShift(interpreterId: string, from: string, to: string, duty = {}, values = {}) {
      const hours = { windows: [parseInterval(from, to)], extraHours: [], lunch: null, onCall: null };
      return records.insertShift(interpreterId, {
        ...{ date: from.slice(0, 10), agencyId: null, ...values },
        duty: { basis: 'roster', terms: STAFF_TERMS, ...hours, ...duty },
      });
    },

    /** Returns a function that confirms the session's times, as a coordinator's statement does. */
    async insertSession(
      interpreterId: string,
      from: string,
      to: string,
      { date = from.slice(0, 10), isConfirmed = true, unit = 'ED', facility = 'MAIN' } = {},
    ) {
      const [startsAt, endsAt] = [from, to].map(parseTime);
      const { visitId } = await records.insertAssignment(interpreterId, { date, startsAt, endsAt });
      await manager.update(Assignment, { visitId }, { status: 'completed' });
      await manager.update(DispatchVisit, visitId, { status: 'unconfirmed', directions: { unit, facility } });
      await manager.increment(
        Shift,
        { siteId, date, interpreterId },
        'workedMinutes',
        getMinutesBetween(startsAt, endsAt),
      );
      const confirm = async (kind: 'check-out' | 'coordinator' = 'coordinator') => {
        await manager.update(DispatchVisit, visitId, {
          ...{
            status: 'served',
            confirmed: true,
            mode: 'in-person',
            interpreterId,
            startedAt: startsAt,
            endedAt: endsAt,
          },
          evidence: [{ kind, by: 'pat', at: endsAt.toISOString(), note: 'The nurse confirmed it' }],
        });
      };
      if (isConfirmed) await confirm('check-out');
      return confirm;
    },
  };
}
