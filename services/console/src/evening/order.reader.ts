import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { getBookedPrice } from '#billing';
import { Clock } from '#platform';
import { AgencyRepository, type Agency, RosterRepository, type Site } from '#reference';
import {
  canUndoAcceptance,
  getCancellationFee,
  getReportLocation,
  isOver,
  isSubstituted,
  isUnnamedId,
  isWorking,
  buildNewOrderLine,
  findHireCandidates,
  type OrderContext,
  toTimeInterval,
  createSubstituteFinder,
} from '#staffing';
import {
  type AgencyOrder,
  findOrderLine,
  listOrders,
  type OrderFilter,
  type OrderLine,
  readOrderBooks,
} from '#tables/optimizer';
import { getLanguageNames } from '../reference/languages.js';

export function getAgencyName(agencies: readonly Agency[], agencyId: string | null): string {
  return agencyId === null ? 'Own per-diems' : (agencies.find(({ id }) => id === agencyId)?.name ?? agencyId);
}

@Injectable()
export class OrderReader {
  constructor(
    private readonly dataSource: DataSource,
    private readonly clock: Clock,
    private readonly roster: RosterRepository,
    private readonly agencies: AgencyRepository,
  ) {}

  async find(site: Site, filter: OrderFilter, limit?: number) {
    const orders = await listOrders(this.dataSource.manager, site.id, filter, limit);
    const orderingContexts = await this.loadOrderings(
      site,
      orders.map(({ date }) => date),
    );
    return orders.map((order, index) => describeOrder(order, orderingContexts[index]));
  }

  findLine(siteId: string, id: string) {
    return findOrderLine(this.dataSource.manager, siteId, id);
  }

  /** Loads the roster, agencies and order lines that `#staffing` needs for each of `dates`. */
  async loadOrderings(site: Site, dates: string[]): Promise<OrderContext<OrderLine>[]> {
    if (dates.length === 0) return [];
    const [roster, agencies] = await Promise.all([this.roster.list(site.id), this.agencies.list(site.id)]);
    const orderBooks = await readOrderBooks(this.dataSource.manager, site.id, dates);
    return orderBooks.map((orderBook) => ({ site, roster, agencies, now: this.clock.now(), ...orderBook }));
  }

  async listQuotes(site: Site, date: string, booking: { language: string; from: string; to: string }) {
    const [ordering] = await this.loadOrderings(site, [date]);
    const shifts = [toTimeInterval(date, booking, site.timeZone)];
    if (isOver({ shifts }, ordering.now)) return [];
    return findHireCandidates(ordering, booking.language, shifts)
      .map((offer) => ({
        ...buildNewOrderLine(ordering, offer, shifts),
        agencyName: getAgencyName(ordering.agencies, offer.agencyId),
      }))
      .sort((left, right) => getBookedPrice(left) - getBookedPrice(right));
  }
}

function describeOrder(order: AgencyOrder, ordering: OrderContext<OrderLine>) {
  const { site, agencies, hires, now } = ordering;
  const findSubstitutes = createSubstituteFinder(ordering);
  const lines = hires
    .filter(({ orderId }) => orderId === order.id)
    .map((line) => ({
      ...line,
      reportTo: getReportLocation(site, line),
      unnamed: isUnnamedId(line.interpreterId) && !line.substitute,
      feeToCancel: isWorking(line) && !isOver(line, now) ? getCancellationFee(line, now) : 0,
      canUndoAcceptance: canUndoAcceptance(line, now),
      canUndoSubstitution: isWorking(line) && !isOver(line, now) && isSubstituted(line, hires),
      standIns: findSubstitutes(line),
    }));
  return {
    ...order,
    siteName: site.name,
    timeZone: site.timeZone,
    agencyName: getAgencyName(agencies, order.agencyId),
    lines,
    languageNames: getLanguageNames(
      lines.flatMap((line) => [line, ...line.standIns]).flatMap(({ languages }) => languages),
    ),
  };
}
