import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import type { PresentPatient } from '#api';
import { Clock } from '#platform';
import type { Site } from '#reference';
import { type DispatchVisit, listAssignmentsFrom, listPresentPatients, listVisitsOnDates } from '#tables/dispatcher';
import { addDays, toInstant, toLocalDate } from '#time';

/** Lists the patients in the building, with their interpreter coverage today. */
@Injectable()
export class PresentPatientsReader {
  constructor(
    private readonly dataSource: DataSource,
    private readonly clock: Clock,
  ) {}

  async listWithCoverage({ id: siteId, timeZone }: Site) {
    const { manager } = this.dataSource;
    const today = toLocalDate(this.clock.now(), timeZone);
    const midnight = toInstant(today, '00:00', timeZone);
    const yesterday = addDays(today, -1);
    const visits = await listVisitsOnDates(manager, siteId, [yesterday, today]);
    const upcomingAssignments = await listAssignmentsFrom(manager, siteId, yesterday, [
      'provisional',
      'assigned',
      'accepted',
    ]);
    const patients = (await listPresentPatients(manager, siteId, this.clock.now())).map((state) => {
      const { requestId, patientId } = state;
      const patientVisits = visits.filter(
        (visit) =>
          visit.patientId === (patientId ?? requestId) || [visit.requestId, visit.parentRequestId].includes(requestId),
      );
      const waitingVisitIds = patientVisits.filter(({ status }) => status === 'waiting').map(({ id }) => id);
      return {
        ...state,
        since: state.start,
        today: getCoverageStatus(patientVisits.filter(({ closedAt }) => closedAt === null || closedAt >= midnight)),
        nextAt: upcomingAssignments.find(({ visitId }) => waitingVisitIds.includes(visitId))?.startsAt ?? null,
        byHand: state.enteredBy !== null,
        keptInterpreterId: state.preferredInterpreterId ?? null,
        barredInterpreterIds: state.barredInterpreterIds ?? [],
      };
    });
    return patients.sort((left, right) => (left.since ?? '').localeCompare(right.since ?? ''));
  }
}

function getCoverageStatus(visits: DispatchVisit[]): PresentPatient['today'] {
  const servedVisits = visits.filter(({ status }) => ['served', 'unconfirmed', 'in-session'].includes(status));
  if (servedVisits.some(({ confirmed }) => confirmed)) return 'proven';
  if (visits.some(({ status }) => status === 'waived')) return 'waived';
  return servedVisits.length > 0 ? 'presumed' : 'none';
}
