import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import type { RequestProgress } from '#api';
import type { Site } from '#reference';
import { getRequestRules } from '#staffing';
import {
  type Assignment,
  type DispatchVisit,
  getRetryTime,
  OPEN_VISIT_STATUSES,
  readRecentRequestRows,
  type Shift,
  type VisitStatus,
} from '#tables/dispatcher';
import { toLocalDate, getMinutesBetween } from '#time';
import { isOpenRequest, type RequestState } from './wards.js';

export interface InterpreterRequest extends Omit<RequestProgress, 'expectedAt'> {
  id: string;
  request: RequestState;
  class: DispatchVisit['class'];
  language: string;
  dueAt: Date;
  endedAt: Date | null;
  expectedAt: Date | null;
  retryAt: Date | null;
  /** Omitted until the dispatcher has created it. */
  visit?: DispatchVisit;
  /** The current assignment's vendor and mode. */
  assignment?: Pick<Assignment, 'mode' | 'vendor'>;
}

const STAGES: Record<VisitStatus, RequestProgress['stage']> = {
  waiting: 'coming',
  'in-session': 'here',
  served: 'done',
  unconfirmed: 'done',
  waived: 'done',
  'no-show': 'cancelled',
  withdrawn: 'cancelled',
  unserved: 'unserved',
};

/** An unassigned visit of a later date shows as `received` until this long before it is due. Hiring may still cover it. */
const UNASSIGNED_WARNING_MINUTES = 180;

/** Reads the progress of interpreter requests for unit pages and wall displays: who is coming, or which vendor to call. */
@Injectable()
export class InterpreterRequestReader {
  constructor(private readonly dataSource: DataSource) {}

  /** By due time, from yesterday on. One snapshot, so that a request never shows between two interpreters. */
  read(site: Site, now: Date, unit: string | null): Promise<InterpreterRequest[]> {
    return this.dataSource.transaction('REPEATABLE READ', async (manager) => {
      const today = toLocalDate(now, site.timeZone);
      const { requests, visits, assignments, shifts } = await readRecentRequestRows(manager, site.id, {
        now,
        today,
        unit,
      });
      const findShift = ({ interpreterId, date }: Assignment) =>
        shifts.find((shift) => shift.interpreterId === interpreterId && shift.date === date);
      const promisedAssignments = assignments.filter((assignment) => isPromised(assignment, findShift(assignment)));
      const getInterpreterName = (visit: DispatchVisit) => {
        if (visit.confirmed || !OPEN_VISIT_STATUSES.includes(visit.status)) return visit.interpreterName ?? [];
        const assignment = promisedAssignments.find(({ visitId }) => visitId === visit.id);
        const shift = assignment && findShift(assignment);
        return shift && !shift.duty?.unnamed ? shift.name : [];
      };
      const isFarOff = ({ date, dueAt }: DispatchVisit) =>
        date > today && getMinutesBetween(now, dueAt) > UNASSIGNED_WARNING_MINUTES;
      const interpreterRequests = requests.flatMap(({ state: request }): InterpreterRequest[] => {
        const requestVisits = visits.filter(({ requestId }) => requestId === request.requestId);
        const { vendors } = getRequestRules(site.settings, request);
        if (requestVisits.length === 0) return describeUnplannedRequest(request, vendors);
        return requestVisits
          .filter(({ seat }) => seat === 1)
          .map((visit) => {
            const seats = requestVisits.filter(
              ({ id, seat, date }) => id === visit.id || (seat > 1 && date === visit.date),
            );
            const sessionAssignments = promisedAssignments.filter(({ visitId }) =>
              seats.some(({ id }) => id === visitId),
            );
            return {
              ...visit,
              visit,
              assignment: sessionAssignments.find(({ visitId }) => visitId === visit.id),
              endedAt: visit.closedAt,
              retryAt: getRetryTime(visit),
              request,
              vendors,
              ...getProgress(visit, sessionAssignments, isFarOff(visit)),
              interpreters: seats.toSorted((left, right) => left.seat - right.seat).flatMap(getInterpreterName),
            };
          });
      });
      return interpreterRequests.sort(
        (left, right) => left.dueAt.getTime() - right.dueAt.getTime() || left.id.localeCompare(right.id),
      );
    });
  }
}

/** Returns false for an unnamed agency slot that the agency has not accepted: nobody may be coming. */
function isPromised({ answeredAt }: Assignment, shift: Shift | undefined): boolean {
  return !shift?.duty?.unnamed || shift.duty.confirmed || answeredAt !== null;
}

/** A request is listed before the dispatcher has created its visit, so that the unit does not enter it twice. */
function describeUnplannedRequest(request: RequestState, vendors: RequestProgress['vendors']): InterpreterRequest[] {
  const { requestId: id, language, start } = request;
  if (!isOpenRequest(request) || language === null || start === null) return [];
  const unassignedFields = { interpreters: [], expectedAt: null, confirmed: false, endedAt: null, retryAt: null };
  return [
    {
      id,
      request,
      class: request.class,
      language,
      dueAt: new Date(start),
      stage: 'received',
      vendors,
      ...unassignedFields,
    },
  ];
}

function getProgress(visit: DispatchVisit, sessionAssignments: Assignment[], isFarOff: boolean) {
  const first = sessionAssignments.find(({ visitId }) => visitId === visit.id);
  const isOpen = OPEN_VISIT_STATUSES.includes(visit.status);
  const progress = {
    stage: isOpen && !first ? (isFarOff ? 'received' : 'nobody') : STAGES[visit.status],
    expectedAt: first?.startsAt ?? null,
    confirmed: visit.confirmed || (visit.status === 'waiting' && first?.status === 'accepted'),
  };
  if (visit.state === 'not-found') return { ...progress, stage: 'not-found' as const };
  if (!isOpen || !first || first.mode === 'in-person') return progress;
  const vendor = { name: first.vendor?.name ?? 'Your vendor', mode: first.mode, dial: first.vendor?.dial ?? null };
  return { ...progress, stage: 'call' as const, vendors: [vendor] };
}
