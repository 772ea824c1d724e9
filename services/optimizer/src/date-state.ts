import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { Clock } from '#platform';
import { AgencyRepository, RosterRepository, type Site } from '#reference';
import { type Horizon, getRemainingHorizon, type OrderContext } from '#staffing';
import { type Evening, type OrderLine, readOrderBooks } from '#tables/optimizer';

/** The roster, agencies, order lines and absences of one date. `horizon` is the part of the day that is still ahead. */
export interface DateState extends OrderContext<OrderLine> {
  evening: Evening;
  horizon: Horizon;
}

@Injectable()
export class DateStateReader {
  constructor(
    private readonly clock: Clock,
    private readonly roster: RosterRepository,
    private readonly agencies: AgencyRepository,
  ) {}

  async read(manager: EntityManager, site: Site, evening: Evening): Promise<DateState> {
    const now = this.clock.now();
    return {
      site,
      evening,
      now,
      horizon: getRemainingHorizon(site, evening.date, now),
      roster: await this.roster.list(site.id, manager),
      agencies: await this.agencies.list(site.id, manager),
      ...(await readOrderBooks(manager, site.id, [evening.date]))[0],
    };
  }
}

/** True until the date's first plan is ordered. Lines ordered before then are early bookings. */
export function isEarly({ orderedAt }: Pick<Evening, 'orderedAt'>): boolean {
  return orderedAt === null;
}
