import { getVisitDirections, getVisitRequirements, getNextOpenDay, isDispatchedAutomatically } from '#staffing';
import type { DispatchRequest, DispatchVisit } from '#tables/dispatcher';
import { getEarliest, getLatest, toLocalDate, getMinutesBetween, addMinutes } from '#time';
import type { Board } from '../board/board.js';
import {
  MAX_REQUEST_AGE_MINUTES,
  getMaxRequestAgeMinutes,
  isOpenRequest,
  isActiveAdmission,
  getPatientKey,
  UNKNOWN_LANGUAGE,
} from '../inputs/request-state.js';

const CLOCK_SKEW_MINUTES = 15;
/** How long after its start an appointment without a check-in can still create a visit. */
const LATE_BOOKING_MINUTES = 60;

export interface RequiredVisit {
  details: ReturnType<typeof getPatientDetails> &
    Pick<DispatchVisit, 'date' | 'class' | 'dueAt' | 'bookedMinutes' | 'wholeDay' | 'seat'>;
  /** Deadline for creating the visit. It does not close an existing one. */
  openBefore: Date;
  /** True for an inpatient's automatic daily visit. */
  isDaily: boolean;
  /** If true, the visit is due no earlier than its creation, so that earlier time does not count as waiting. */
  isDueWhenKnown: boolean;
}

/** Returns the visits that `request` currently requires. */
export function getRequiredVisits(board: Board, request: DispatchRequest): RequiredVisit[] {
  const { state } = request;
  if (!isOpenRequest(state) || !isDispatchedAutomatically(board.site.settings, state)) return [];
  const arrival = state.class === 'outpatient' ? null : state.emergencyArrivalAt;
  const emergencyVisits = arrival && buildSessionVisits(board, request, 'emergency', new Date(arrival));
  if (isActiveAdmission(state)) return [...(emergencyVisits || []), ...buildDailyVisits(board, request)];
  return emergencyVisits || (state.start ? buildSessionVisits(board, request, state.class, new Date(state.start)) : []);
}

/** Returns one visit for each interpreter that the session needs. */
function buildSessionVisits(
  board: Board,
  request: DispatchRequest,
  visitClass: DispatchVisit['class'],
  at: Date,
): RequiredVisit[] {
  const { state, receivedAt } = request;
  const isPresent = state.status === 'active';
  const isArrival = isPresent && visitClass === 'emergency';
  // Tolerate clock skew: an arrival slightly in the future is due on receipt.
  const dueAt = isArrival && getMinutesBetween(receivedAt, at) <= CLOCK_SKEW_MINUTES ? getEarliest(at, receivedAt) : at;
  const details = {
    ...getPatientDetails(board, request),
    date: toLocalDate(at, board.site.timeZone),
    class: visitClass,
    dueAt,
    bookedMinutes: state.minutes,
    wholeDay: false,
  };
  return Array.from({ length: board.requests.getRules(request).interpreters }, (_, index) => ({
    details: { ...details, seat: index + 1 },
    openBefore: addMinutes(dueAt, isPresent ? getMaxRequestAgeMinutes(state) : LATE_BOOKING_MINUTES),
    isDaily: false,
    isDueWhenKnown: isArrival && getMinutesBetween(at, receivedAt) > MAX_REQUEST_AGE_MINUTES,
  }));
}

function buildDailyVisits(board: Board, request: DispatchRequest): RequiredVisit[] {
  const { cover, sessionAt } = board.site.settings.inpatients;
  const wholeDay = cover === 'whole-day';
  const admittedAt = new Date(request.state.start ?? request.receivedAt);
  const days = new Set([board.yesterday, ...board.getActiveDays()]);
  const hasVisitToday = board.getRequestVisits(request).some(({ date }) => date === board.today.date);
  // A patient admitted outside opening hours is queued for the next open day immediately.
  if (!board.today.isOpen || (board.now >= board.today.closesAt && !hasVisitToday))
    days.add(board.getDay(getNextOpenDay(board.site, board.today.date)));
  return [...days]
    .filter((day) => day.isOpen && admittedAt < day.closesAt)
    .map((day) => {
      const defaultStart =
        wholeDay || day.getInstantAt(sessionAt) >= day.closesAt ? day.opensAt : day.getInstantAt(sessionAt);
      return {
        details: {
          ...getPatientDetails(board, request),
          date: day.date,
          class: 'inpatient',
          dueAt: getLatest(admittedAt, day.opensAt, defaultStart),
          bookedMinutes: null,
          wholeDay,
          seat: 1,
        },
        openBefore: day.closesAt,
        isDaily: true,
        isDueWhenKnown: true,
      };
    });
}

function getPatientDetails(board: Board, request: DispatchRequest) {
  const { state } = request;
  const rules = board.requests.getRules(request);
  return {
    patientId: getPatientKey(request),
    parentRequestId: state.parentRequestId ?? null,
    language: state.language ?? state.provisionalLanguage ?? UNKNOWN_LANGUAGE,
    location: state.location,
    placeId: rules.placeId,
    directions: getVisitDirections(state, rules),
    needs: getVisitRequirements(state, rules),
  };
}
