import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { isOpenOn, type Site } from '#reference';
import { getCutOffTime, getInterpreterName } from '#staffing';
import { findEveningWithPlan, listAppointments, readEveningPlans } from '#tables/optimizer';
import { toInstant } from '#time';
import { describeAppointmentChanges, describeAppointments } from './appointment.view.js';
import { calculateHourlyLoads } from './hourly-load.js';
import { OrderReader } from './order.reader.js';
import { describeChanges, describePlan, isSolved, summarizePlan } from './plan.view.js';

@Injectable()
export class EveningReader {
  constructor(
    private readonly dataSource: DataSource,
    private readonly orders: OrderReader,
  ) {}

  async read(site: Site, date: string) {
    // One snapshot, or a solve that ends between two queries would show as finished beside the old plan.
    const { evening, plan, previous, newest, review } = await this.dataSource.transaction(
      'REPEATABLE READ',
      (manager) => readEveningPlans(manager, site.id, date),
    );
    const [[ordering], orders] = await Promise.all([
      this.orders.loadOrderings(site, [date]),
      this.orders.find(site, { date }),
    ]);
    const [from, to] = ['00:00', '24:00'].map((time) => toInstant(date, time, site.timeZone));
    const appointments = await listAppointments(this.dataSource.manager, site, { from, to });
    const awaitsApproval = plan !== null && plan.id !== evening?.approvedPlanId;
    const getNames = (ids: string[]) => ids.map((id) => getInterpreterName(ordering.roster, id));
    const outdated = evening?.outdated;
    return {
      date,
      open: isOpenOn(site, date),
      cutOffAt: getCutOffTime(site, date),
      status: evening?.status ?? ('unplanned' as const),
      sendAt: evening?.status === 'held' ? evening.sendAt : null,
      orderedAt: evening?.orderedAt ?? null,
      solving: newest?.status === 'queued',
      failure: newest?.status === 'failed' ? newest.failure : null,
      plan: evening && isSolved(plan) ? describePlan(plan, evening, ordering) : null,
      awaitsApproval,
      changes: awaitsApproval && isSolved(plan) ? describeChanges(plan, ordering) : [],
      outOfDate: outdated
        ? {
            ...outdated,
            lost: getNames(outdated.lost),
            gained: getNames(outdated.gained),
            reviewedAt: review?.solvedAt ?? null,
          }
        : null,
      previous: isSolved(previous) ? summarizePlan(previous) : null,
      orders,
      withdrawal: evening?.withdrawal ?? null,
      appointments: describeAppointments(ordering, appointments, awaitsApproval && isSolved(plan) ? plan : null),
      appointmentChanges: describeAppointmentChanges(ordering),
    };
  }

  async readHourlyLoads(siteId: string, date: string) {
    const { plan } = await findEveningWithPlan(this.dataSource.manager, siteId, date);
    return isSolved(plan) ? calculateHourlyLoads(plan) : [];
  }
}
