import type { Interpreter, Site, Vendor } from '#reference';
import { getDayTerms, listVendorPriceChanges, priceVendorsAt } from '#staffing';
import {
  type Assignment,
  type DispatchDayRow,
  type DispatchRequest,
  type DispatchVisit,
  isOpenVisit,
  type Shift,
} from '#tables/dispatcher';
import { addDays, getEarliest, toLocalDate, addMinutes } from '#time';
import { RequestIndex } from './request-index.js';
import { SiteDay } from './site-day.js';
import { RowSnapshot } from './row-snapshot.js';

export interface BoardRows {
  roster: Interpreter[];
  days: DispatchDayRow[];
  shifts: Shift[];
  visits: DispatchVisit[];
  assignments: Assignment[];
}

/** A day becomes active this long before it opens. If that is before midnight, both dates are planned together. */
export const DAY_ACTIVATION_LEAD_MINUTES = 3 * 60;

export const isAssignmentDropped = ({ status }: Assignment) => status === 'declined' || status === 'cancelled';
export const isAssignmentPending = (assignment: Assignment) =>
  !isAssignmentDropped(assignment) && assignment.status !== 'completed';
export const isAssignmentActive = (assignment: Assignment) =>
  isAssignmentPending(assignment) && assignment.sentAt !== null;
export const getDepartureTime = ({ startsAt, travelMinutes }: Assignment) => addMinutes(startsAt, -travelMinutes);

/** A site's in-memory dispatch state from yesterday on. `BoardStore` saves the rows that were modified. */
export class Board {
  readonly today: SiteDay;
  readonly yesterday: SiteDay;
  readonly tomorrow: SiteDay;
  /** The set of active days and the vendors' prices are constant until this instant. */
  readonly validUntil: Date;
  readonly roster: Interpreter[];
  /** The site's settings in the policy's input format. */
  readonly terms: ReturnType<typeof getDayTerms>;
  readonly requests: RequestIndex;
  readonly shifts: Shift[] = [];
  readonly visits: DispatchVisit[] = [];
  readonly assignments: Assignment[] = [];
  /** The persisted state of `shifts`, `visits` and `assignments`. */
  readonly persisted: RowSnapshot;
  /** True until the first save after loading, while rows may not reflect the current settings and hires. */
  isNewlyLoaded = true;
  /** True if the roster, hires, absences or call-ins may have changed since the shifts were synchronized. */
  shiftsAreStale = true;
  private readonly days = new Map<string, SiteDay>();
  private readonly shiftsByKey = new Map<string, Shift>();
  private readonly visitsById = new Map<string, DispatchVisit>();
  private readonly visitsByRequest = new Map<string, DispatchVisit[]>();
  private readonly assignmentsByVisit = new Map<string, Assignment[]>();
  private readonly assignmentsByInterpreter = new Map<string | null, Assignment[]>();
  private readonly nightStartsAt: Date;

  constructor(
    readonly site: Site,
    public now: Date,
    rows: BoardRows,
  ) {
    const date = toLocalDate(now, site.timeZone);
    [this.yesterday, this.today, this.tomorrow] = [-1, 0, 1].map((days) => this.getDay(addDays(date, days)));
    this.nightStartsAt = addMinutes(this.tomorrow.opensAt, -DAY_ACTIVATION_LEAD_MINUTES);
    this.validUntil = getEarliest(
      this.today.getInstantAt('24:00'),
      ...(this.isNight ? [] : [this.nightStartsAt]),
      ...listVendorPriceChanges(site, date).filter((instant) => instant > now),
    );
    this.roster = rows.roster;
    const { settings } = priceVendorsAt(site, now);
    this.terms = getDayTerms(settings);
    this.requests = new RequestIndex(settings);
    for (const row of rows.days) this.getDay(row.date).row = row;
    for (const shift of rows.shifts) this.addShift(shift);
    for (const visit of rows.visits) this.addVisit(visit);
    for (const assignment of rows.assignments) this.addAssignment(assignment);
    this.persisted = new RowSnapshot([...this.shifts, ...this.visits, ...this.assignments]);
  }

  /** True if tomorrow opens within `DAY_ACTIVATION_LEAD_MINUTES`, so today's decisions must include it. */
  get isNight(): boolean {
    return this.now >= this.nightStartsAt;
  }

  getDay(date: string): SiteDay {
    return this.days.getOrInsertComputed(date, () => new SiteDay(this.site, date));
  }

  /** Today, and each later date whose hires are decided or that is about to open. */
  getActiveDays(): SiteDay[] {
    return [...this.days.values()]
      .filter((day) => day.date >= this.today.date)
      .filter((day) => day === this.today || day.isPlanned || (day === this.tomorrow && this.isNight))
      .sort((left, right) => left.date.localeCompare(right.date));
  }

  /** Returns the day that schedules the visit: today if it is left from yesterday or due just after midnight. */
  getSchedulingDay({ date, dueAt }: DispatchVisit): SiteDay {
    if (date === this.today.date) return this.today;
    const isTonight =
      date === this.tomorrow.date &&
      this.isNight &&
      dueAt < addMinutes(this.today.getInstantAt('24:00'), DAY_ACTIVATION_LEAD_MINUTES / 2);
    return date < this.today.date || isTonight ? this.today : this.getDay(date);
  }

  addShift(shift: Shift): void {
    this.shifts.push(shift);
    this.shiftsByKey.set(`${shift.date}/${shift.interpreterId}`, shift);
  }

  addVisit(visit: DispatchVisit): void {
    this.visits.push(visit);
    this.visitsById.set(visit.id, visit);
    this.visitsByRequest.getOrInsertComputed(visit.requestId, () => []).push(visit);
  }

  addAssignment(assignment: Assignment): void {
    this.assignments.push(assignment);
    this.assignmentsByVisit.getOrInsertComputed(assignment.visitId, () => []).push(assignment);
    this.assignmentsByInterpreter.getOrInsertComputed(assignment.interpreterId, () => []).push(assignment);
  }

  moveAssignment(assignment: Assignment, visit: DispatchVisit): void {
    const remaining = this.assignmentsByVisit.get(assignment.visitId)?.filter((other) => other !== assignment);
    this.assignmentsByVisit.set(assignment.visitId, remaining ?? []);
    Object.assign(assignment, { visitId: visit.id, requestId: visit.requestId });
    this.assignmentsByVisit.getOrInsertComputed(visit.id, () => []).push(assignment);
  }

  findVisit(id: string): DispatchVisit | undefined {
    return this.visitsById.get(id);
  }

  getVisit({ id, visitId }: Assignment): DispatchVisit {
    const visit = this.visitsById.get(visitId);
    if (!visit) throw new Error(`visit ${visitId} of assignment ${id} is not loaded`);
    return visit;
  }

  getRequestVisits({ id }: Pick<DispatchRequest, 'id'>): readonly DispatchVisit[] {
    return this.visitsByRequest.get(id) ?? [];
  }

  findAssignment(visit: DispatchVisit): Assignment | undefined {
    return this.assignmentsByVisit.get(visit.id)?.find((assignment) => !isAssignmentDropped(assignment));
  }

  /** Returns the day's undispatched visits by due time, with announced visits first on ties. */
  getUndispatchedVisits(day: SiteDay, predicate: (visit: DispatchVisit) => boolean = () => true): DispatchVisit[] {
    const getAnnouncedRank = (visit: DispatchVisit) => Number(Boolean(this.findAssignment(visit)?.announcedStart));
    return this.visits
      .filter((visit) => (visit.state === 'queued' || visit.state === 'planned') && predicate(visit))
      .filter((visit) => this.getSchedulingDay(visit) === day)
      .map((visit) => ({
        visit,
        due: visit.dueAt.getTime(),
        announcedRank: getAnnouncedRank(visit),
        name: visit.language + visit.requestId,
      }))
      .sort(
        (left, right) =>
          left.due - right.due ||
          right.announcedRank - left.announcedRank ||
          (left.name === right.name ? left.visit.seat - right.visit.seat : left.name < right.name ? -1 : 1),
      )
      .map(({ visit }) => visit);
  }

  /** Returns the preferred vendor. A second interpreter (`seat` > 1) has none. */
  findVendor(visit: DispatchVisit): Vendor | undefined {
    return visit.seat > 1 ? undefined : this.requests.getVisitRules(visit).vendors.at(0);
  }

  /** Returns the ids of the other interpreters of a multi-interpreter session. */
  getPartnerIds(visit: DispatchVisit): string[] {
    return this.getRequestVisits({ id: visit.requestId })
      .filter((candidate) => candidate.seat !== visit.seat && candidate.date === visit.date && isOpenVisit(candidate))
      .flatMap((candidate) => this.findAssignment(candidate)?.interpreterId ?? []);
  }

  /** Returns the ids of interpreters who declined, are barred, or are already assigned to the same session. */
  getExcludedInterpreterIds(visit: DispatchVisit): string[] {
    const barred = this.requests.get(visit.requestId)?.state.barredInterpreterIds ?? [];
    return [...visit.declinedBy, ...barred, ...this.getPartnerIds(visit)];
  }

  findShift(date: string, interpreterId: string | null): Shift | undefined {
    return interpreterId === null ? undefined : this.shiftsByKey.get(`${date}/${interpreterId}`);
  }

  /** Returns the interpreter's assignments of every date and status. */
  getInterpreterAssignments(interpreterId: string): readonly Assignment[] {
    return this.assignmentsByInterpreter.get(interpreterId) ?? [];
  }

  getShiftAssignments({ date, interpreterId }: Shift): Assignment[] {
    return this.getInterpreterAssignments(interpreterId).filter((assignment) => assignment.date === date);
  }

  /** Returns the assignment that the interpreter is working or travelling to. */
  findActiveAssignment(interpreterId: string): Assignment | undefined {
    return this.getInterpreterAssignments(interpreterId).find(isAssignmentActive);
  }

  hasWholeDayAssignment(shift: Shift): boolean {
    return this.getShiftAssignments(shift).some((assignment) => assignment.wholeDay && isAssignmentPending(assignment));
  }
}
