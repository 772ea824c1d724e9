import { DAY_LIMITS, type DayForecast } from '#planning';
import { isOpenOn, toMinuteOfDay, type Site } from '#reference';
import { estimateBookingDuration } from '#staffing';
import { type Distribution, getDistributionMean } from '#statistics';
import type { DispatchDayRow, DispatchVisit } from '#tables/dispatcher';
import { addDays, toInstant, getMinutesBetween, addMinutes } from '#time';

const MIN_SESSION_MINUTES = 5;

/** One date at one site: its opening hours, hires and forecast. */
export class SiteDay {
  readonly opensAt: Date;
  readonly closesAt: Date;
  readonly isOpen: boolean;
  /** This date and the adjacent dates, whose shifts may overlap it. */
  readonly adjacentDates: string[];
  private readonly openingMinute: number;

  constructor(
    private readonly site: Site,
    readonly date: string,
    public row?: DispatchDayRow,
  ) {
    this.opensAt = this.getInstantAt(site.settings.horizon.start);
    this.closesAt = this.getInstantAt(site.settings.horizon.end);
    this.isOpen = isOpenOn(site, date);
    this.adjacentDates = [0, -1, 1].map((days) => addDays(date, days));
    this.openingMinute = toMinuteOfDay(site.settings.horizon.start);
  }

  /** True if a plan other than an early order is approved. */
  get isPlanned(): boolean {
    return this.row !== undefined && this.row.planVersion > 0 && !this.row.early;
  }

  get hires(): DispatchDayRow['hires'] {
    return this.row?.hires ?? [];
  }

  get forecast(): DayForecast {
    return this.row?.forecast ?? this.site.settings.priors;
  }

  getInstantAt(time: string): Date {
    return toInstant(this.date, time, this.site.timeZone);
  }

  isWithinHours(instant: Date): boolean {
    return this.isOpen && this.opensAt <= instant && instant < this.closesAt;
  }

  /** Returns minutes since local midnight, measured from opening time so that DST changes do not shift them. */
  toMinute(instant: Date | string): number {
    return Math.max(0, this.openingMinute + getMinutesBetween(this.opensAt, new Date(instant)));
  }

  toInstant(minute: number): Date {
    return addMinutes(this.opensAt, minute - this.openingMinute);
  }

  /** Returns the visit's own duration estimate, or undefined if the forecast of its class applies. */
  getBookedDuration({ class: visitClass, bookedMinutes }: DispatchVisit): Distribution | number | undefined {
    if (bookedMinutes === null || bookedMinutes <= 0) {
      return visitClass === 'inpatient' ? this.site.settings.inpatients.sessionMinutes : undefined;
    }
    if (visitClass !== 'outpatient') return Math.min(bookedMinutes, DAY_LIMITS.sessionMinutes);
    const durationForecast = {
      forecast: this.forecast,
      outpatientMinutesByBookedLength: this.row?.minutesByBookedLength ?? {},
    };
    return estimateBookingDuration(bookedMinutes, durationForecast);
  }

  getExpectedMinutes(visit: DispatchVisit): number {
    const { forecast } = this;
    const duration =
      this.getBookedDuration(visit) ??
      (visit.class === 'emergency'
        ? (forecast.emergencyMinutesByLanguage?.[visit.language] ?? forecast.emergencyMinutes)
        : (forecast.outpatientMinutesByLanguage?.[visit.language] ?? forecast.outpatientMinutes));
    return Math.max(
      MIN_SESSION_MINUTES,
      Math.round(typeof duration === 'number' ? duration : getDistributionMean(duration)),
    );
  }
}
