import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import type { AdviceInput } from '#advice';
import { readLoggedSessions } from '#forecasting-store';
import { InputError } from '#input';
import { Clock } from '#platform';
import { AgencyRepository, RosterRepository, SiteRepository } from '#reference';
import { sum } from '#statistics';
import { listDispatchedSessions } from '#tables/dispatcher';
import { addDays, toLocalDate } from '#time';

/** A year, and a week for the forecaster to learn from. */
const HISTORY_DAYS = 372;

/** Builds the input of an advice run from a site's stored sessions and roster. */
@Injectable()
export class AdviceInputReader {
  constructor(
    private readonly dataSource: DataSource,
    private readonly clock: Clock,
    private readonly sites: SiteRepository,
    private readonly roster: RosterRepository,
    private readonly agencies: AgencyRepository,
  ) {}

  /** The dispatcher's records of a date take precedence over an imported log's. Today is not over, so it is left out. */
  async readAdviceInput(siteId: string, staffPerHour: number | null): Promise<AdviceInput> {
    const site = await this.sites.get(siteId);
    const to = addDays(toLocalDate(this.clock.now(), site.timeZone), -1);
    const from = addDays(to, -HISTORY_DAYS);
    const dispatched = await listDispatchedSessions(this.dataSource.manager, site, { from, to });
    const dispatchedDates = new Set(dispatched.map(({ date }) => date));
    const imported = await readLoggedSessions(this.dataSource.manager, siteId, from, to);
    const logged = imported.filter(({ date }) => !dispatchedDates.has(date));
    const billsByVisit = Map.groupBy(
      imported.filter(({ charge }) => charge != null),
      ({ visitId }) => visitId,
    );
    const addCharge = (session: (typeof dispatched)[number]) => {
      const bills = billsByVisit.get(session.visitId);
      return { ...session, charge: bills ? sum(bills.map(({ charge }) => charge ?? 0)) : null };
    };
    const sessions = [...dispatched.map(addCharge), ...logged.filter(({ cancelled }) => !cancelled)];
    if (sessions.length === 0)
      throw new InputError('There are no records of the last year yet. Import a log of past sessions');
    return {
      site,
      hasHours: true,
      roster: await this.roster.list(siteId),
      agencies: await this.agencies.list(siteId),
      sessions,
      cancelled: logged.filter(({ cancelled }) => cancelled),
      hasClasses: sessions.some((session) => session.class !== 'emergency'),
      isCallLog: dispatched.length === 0 && logged.every(({ vendor }) => vendor !== null),
      staffPerHour: staffPerHour ?? undefined,
      notes: [
        `${dispatched.length} sessions are from the dispatcher's records, and ${sessions.length - dispatched.length} from imported logs.`,
      ],
    };
  }
}
