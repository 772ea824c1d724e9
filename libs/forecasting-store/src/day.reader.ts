import { And, type EntityManager, LessThan, MoreThanOrEqual } from 'typeorm';

import { type DayRecord, getHourDurations } from '#forecast';
import type { Site } from '#reference';
import { sum } from '#statistics';
import { type CountMeasure, ForecastDayRow } from '#tables/forecasting';
import { readCounts } from './count.store.js';
import { SiteCalendar } from './coverage.js';

const PAGE_SIZE_DAYS = 60;

type StoredCounts = Awaited<ReturnType<typeof readCounts>>;

/** Selects one source per class, since both may hold the same sessions: events if there are any, else the file. */
function selectPreferredSource(counts: StoredCounts, ...measures: CountMeasure[]): StoredCounts {
  const relevant = counts.filter(({ measure }) => measures.includes(measure));
  const live = new Set(relevant.filter(({ source }) => source === 'events').map((count) => count.class));
  return relevant.filter((count) => count.source === 'events' || !live.has(count.class));
}

/** Reads a site's stored counts as the forecaster's days. */
export class DayReader {
  private readonly calendar: SiteCalendar;

  constructor(
    private readonly manager: EntityManager,
    private readonly site: Site,
    private readonly today: string,
  ) {
    this.calendar = new SiteCalendar(site.timeZone);
  }

  /** The days from `from` up to, but without, `before`; a page at a time, so that years fit in memory. */
  async *readDays(from: string, before: string): AsyncGenerator<DayRecord> {
    if (from >= before) return;
    const siteId = this.site.id;
    const days = await this.manager.find(ForecastDayRow, {
      where: { siteId, date: And(MoreThanOrEqual(from), LessThan(before)) },
      order: { date: 'ASC' },
    });
    const hasAppointmentFeed =
      days.some((day) => day.appointmentSpans.length > 0) || (await this.hasEverHadAppointmentFeed());
    for (let first = 0; first < days.length; first += PAGE_SIZE_DAYS) {
      const page = days.slice(first, first + PAGE_SIZE_DAYS);
      const counts = await readCounts(this.manager, siteId, page[0].date, page[page.length - 1].date);
      const byDate = Map.groupBy(counts, ({ date }) => date);
      for (const day of page) yield this.toDayRecord(day, byDate.get(day.date) ?? [], hasAppointmentFeed);
    }
  }

  private async hasEverHadAppointmentFeed(): Promise<boolean> {
    const rows = await this.manager.query<unknown[]>(
      "SELECT 1 FROM forecast_day WHERE site_id = $1 AND appointment_spans <> '[]' LIMIT 1",
      [this.site.id],
    );
    return rows.length > 0;
  }

  private toDayRecord(day: ForecastDayRow, counts: StoredCounts, hasAppointmentFeed: boolean): DayRecord {
    const { date } = day;
    const feedHours = this.calendar.getObservedHours(date, day.visitSpans);
    // Until a day is over, its missed appointments still look booked.
    const due = date < this.today ? selectPreferredSource(counts, 'appointment', 'no-show') : [];
    const sumMeasure = (targetMeasure: CountMeasure) =>
      sum(due.map(({ measure, count }) => (measure === targetMeasure ? count : 0)));
    return {
      date,
      arrivals: {
        observedHours: day.imported ? getHourDurations(date, this.site.timeZone) : feedHours,
        // File counts are used only for hours that no feed covered.
        counts: counts.filter(
          ({ measure, source, hour }) => measure === 'arrival' && source === (feedHours[hour] > 0 ? 'events' : 'file'),
        ),
      },
      sameDayBookings: {
        // With no appointment feed every outpatient comes unannounced, by the visit feed.
        observedHours: hasAppointmentFeed ? this.calendar.getObservedHours(date, day.appointmentSpans) : feedHours,
        counts: counts.filter(({ measure }) => measure === 'same-day-booking'),
      },
      lengths: selectPreferredSource(counts, 'length').map((count) => ({
        ...count,
        bookedMinutes: count.bookedMinutes || null,
      })),
      appointments: sumMeasure('appointment'),
      noShows: sumMeasure('no-show'),
    };
  }
}
