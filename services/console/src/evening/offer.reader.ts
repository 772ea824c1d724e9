import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { Clock } from '#platform';
import type { Site } from '#reference';
import { canUndoAcceptance, getReportLocation, isOver } from '#staffing';
import { listPerDiemLines } from '#tables/optimizer';
import { addDays, toLocalDate } from '#time';

@Injectable()
export class OfferReader {
  constructor(
    private readonly dataSource: DataSource,
    private readonly clock: Clock,
  ) {}

  /** What one of the hospital's own per-diems has been offered or has accepted, and has yet to work. */
  async listOffers(site: Site, interpreterId: string) {
    const now = this.clock.now();
    const yesterday = addDays(toLocalDate(now, site.timeZone), -1);
    const lines = await listPerDiemLines(this.dataSource.manager, site.id, interpreterId, yesterday);
    return lines
      .filter((line) => !isOver(line, now))
      .map((line) => ({
        lineId: line.id,
        date: line.date,
        shifts: line.shifts,
        languages: line.languages,
        terms: line.terms,
        requires: line.requires,
        reportTo: getReportLocation(site, line),
        accepted: line.status === 'accepted',
        canUndoAcceptance: canUndoAcceptance(line, now),
      }));
  }
}
