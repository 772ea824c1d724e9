import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { getBookedPrice } from '#billing';
import { roundToCents } from '#format';
import { isOpenOn, type Site } from '#reference';
import {
  getCancellationFee,
  findUnreplacedLines,
  isRefused,
  type Duty,
  isOver,
  isWorking,
  type OrderContext,
  computeStaffing,
} from '#staffing';
import { sum } from '#statistics';
import { listEvenings, listAppointments, type OrderLine } from '#tables/optimizer';
import { addDays, type DateRange, toEpochDay, toInstant, toLocalDate } from '#time';
import { getLanguageNames } from '../reference/languages.js';
import { type Appointment, findAppointmentsAtRisk } from './appointment.view.js';
import { OrderReader } from './order.reader.js';

/** Summarizes bookings, staffing and risk for each date of a range. */
@Injectable()
export class OutlookReader {
  constructor(
    private readonly dataSource: DataSource,
    private readonly orders: OrderReader,
  ) {}

  async read(site: Site, { from, to }: DateRange) {
    const { manager } = this.dataSource;
    const { id: siteId, timeZone } = site;
    const dates = Array.from({ length: toEpochDay(to) - toEpochDay(from) + 1 }, (_, days) => addDays(from, days));
    const evenings = await listEvenings(manager, siteId, { from, to });
    const [start, end] = [toInstant(from, '00:00', timeZone), toInstant(to, '24:00', timeZone)];
    const appointments = await listAppointments(manager, site, { from: start, to: end });
    const appointmentsByDate = Map.groupBy(appointments, ({ startsAt }) => toLocalDate(startsAt, timeZone));
    const items = (await this.orders.loadOrderings(site, dates)).map((ordering) => {
      const { date } = ordering;
      const evening = evenings.find((candidate) => candidate.date === date);
      return {
        date,
        open: isOpenOn(site, date),
        status: evening && (evening.planId || evening.status !== 'draft') ? evening.status : ('unplanned' as const),
        outOfDate: !!evening?.outdated,
        ...summarizeOutlook(ordering, appointmentsByDate.get(date) ?? []),
      };
    });
    return {
      items,
      languageNames: getLanguageNames(items.flatMap(({ atRisk }) => atRisk.map(({ language }) => language))),
    };
  }
}

function summarizeOutlook(ordering: OrderContext<OrderLine>, bookings: Appointment[]) {
  const { hires, now } = ordering;
  const { duties } = computeStaffing(ordering);
  const isCertain = ({ confirmed, unnamed }: Duty) => confirmed && !unnamed;
  const activeLines = hires.filter(isWorking);
  const atRisk = findAppointmentsAtRisk(ordering, bookings).map(({ appointment, cause }) => ({
    language: appointment.language,
    at: appointment.startsAt,
    cause,
  }));
  return {
    bookings: bookings.length,
    staff: duties.filter(({ basis }) => basis === 'roster').length,
    hires: activeLines.length,
    filled: duties.filter((duty) => duty.basis === 'hire' && isCertain(duty)).length,
    overdue: activeLines.filter(({ status }) => status === 'timed-out').length,
    declined: hires.filter(isRefused).length,
    unreplaced: findUnreplacedLines(hires).length,
    cost: roundToCents(sum(activeLines.map(getBookedPrice)) + sum(hires.map((line) => line.cancellationFee))),
    feeToCancel: roundToCents(
      sum(activeLines.filter((line) => !isOver(line, now)).map((line) => getCancellationFee(line, now))),
    ),
    atRisk,
  };
}
