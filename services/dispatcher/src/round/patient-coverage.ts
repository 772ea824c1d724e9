import { isEligible } from '#planning';
import { type DispatchRequest, type DispatchVisit, isOpenVisit, isServedOrUnconfirmed } from '#tables/dispatcher';
import { getMinutesBetween } from '#time';
import type { Board } from '../board/board.js';
import { isOpenRequest, isActiveAdmission } from '../inputs/request-state.js';
import type { RequiredVisit } from './required-visits.js';

/** A unit's request within this time of an ED arrival replaces the arrival's automatic visit. */
const DUPLICATE_WINDOW_MINUTES = 60;

/** Deduplicates visits across one patient's requests. Many hospitals admit an ED patient under a new visit number. */
export class PatientCoverage {
  private readonly admission: DispatchRequest | undefined;

  constructor(
    private readonly board: Board,
    private readonly requests: DispatchRequest[],
  ) {
    const getStartMs = ({ state }: DispatchRequest) => Date.parse(state.start ?? '') || 0;
    // A missed discharge leaves two inpatient encounters open; use the later one.
    this.admission = requests
      .filter(({ state }) => isOpenRequest(state) && isActiveAdmission(state))
      .sort((left, right) => getStartMs(left) - getStartMs(right) || left.id.localeCompare(right.id))
      .at(-1);
  }

  /** Returns true if the ED encounter ended with an admission, so an interpreter is still required. */
  wasAdmitted({ state }: DispatchRequest): boolean {
    return state.kind === 'visit' && state.class === 'emergency' && state.status === 'finished' && !!this.admission;
  }

  /** Returns true for a daily visit of any but the latest inpatient encounter. */
  isSuperseded(request: DispatchRequest, { isDaily }: RequiredVisit): boolean {
    return isDaily && this.admission !== request;
  }

  /** Returns true if another visit makes this one unnecessary. */
  isCovered(request: DispatchRequest, required: RequiredVisit): boolean {
    if (required.details.seat > 1) return this.needsNoPartner(request, required);
    return this.hasWholeDayInterpreter(required) || this.findUnitVisit(request, required) !== undefined;
  }

  /** An ED visit replaces that day's inpatient session. A whole-day assignment starts after it ends. */
  isCoveredByEmergency({ details, isDaily }: RequiredVisit): boolean {
    const covers = (visit: DispatchVisit) =>
      isOpenVisit(visit)
        ? details.date === this.board.today.date
        : isServedOrUnconfirmed(visit) && visit.date === details.date && !details.wholeDay;
    return isDaily && this.getVisits().some((visit) => visit.class === 'emergency' && covers(visit));
  }

  private getVisits(): DispatchVisit[] {
    return this.requests.flatMap((request) => this.board.getRequestVisits(request));
  }

  /** Returns true if an eligible whole-day interpreter is with the patient at the due time. */
  private hasWholeDayInterpreter({ details, isDaily }: RequiredVisit): boolean {
    if (isDaily || details.class === 'emergency' || !this.admission) return false;
    const { dueAt } = details;
    return this.board.getRequestVisits(this.admission).some((visit) => {
      const assignment = this.board.findAssignment(visit);
      if (!assignment?.wholeDay || dueAt < assignment.startsAt || dueAt >= assignment.endsAt) return false;
      const shift = this.board.findShift(assignment.date, assignment.interpreterId);
      return !!shift && isEligible(shift.terms, { language: details.language, ...details.needs });
    });
  }

  /** Returns the visit that a unit requested in place of the automatic one. */
  findUnitVisit(request: DispatchRequest, { details, isDaily }: RequiredVisit): DispatchVisit | undefined {
    if (details.wholeDay) return undefined;
    const isDuplicate = ({ date, dueAt }: DispatchVisit) =>
      isDaily ? date === details.date : Math.abs(getMinutesBetween(details.dueAt, dueAt)) <= DUPLICATE_WINDOW_MINUTES;
    return this.getVisits().find(
      (visit) =>
        visit.parentRequestId === request.id &&
        (isOpenVisit(visit) || isServedOrUnconfirmed(visit)) &&
        isDuplicate(visit),
    );
  }

  private needsNoPartner(request: DispatchRequest, { details }: RequiredVisit): boolean {
    const primaryVisits = this.board
      .getRequestVisits(request)
      .filter(({ seat, date }) => seat === 1 && date === details.date);
    return !primaryVisits.some((visit) => isOpenVisit(visit) && (visit.estimate?.mode ?? 'in-person') === 'in-person');
  }
}
