import {
  computeStaffing,
  containsInstant,
  getAppointmentInterval,
  getCancellationFee,
  getRosterHomes,
  isWorking,
  listReachableDuties,
  matchAppointments,
  meetsRequirements,
  type OrderContext,
  toTimeInterval,
  type Worker,
  createSpeakerLookup,
  type Duty,
} from '#staffing';
import type { listAppointments, OrderLine } from '#tables/optimizer';
import type { SolvedPlan } from './plan.view.js';

export type Appointment = Awaited<ReturnType<typeof listAppointments>>[number];

/** Returns the future appointments that no vendor may serve and that have nobody on duty, or only an unconfirmed hire. */
export function findAppointmentsAtRisk(ordering: OrderContext<OrderLine>, appointments: Appointment[]) {
  const inPersonAppointments = appointments.filter(
    (appointment) => appointment.startsAt >= ordering.now && appointment.rules.vendors.length === 0,
  );
  const duties = inPersonAppointments.length > 0 ? listReachableDuties(ordering) : [];
  const getSpeakers = createSpeakerLookup(duties);
  return inPersonAppointments.flatMap((appointment) => {
    const { id, startsAt } = appointment;
    const isBookedFor = (interpreterId: string) =>
      ordering.hires.some((line) => line.interpreterId === interpreterId && line.requestIds.includes(id));
    const isEligible = (duty: Duty) =>
      containsInstant(duty.windows, startsAt) &&
      (meetsRequirements(duty, appointment) || (duty.unnamed && isBookedFor(duty.interpreterId)));
    if (getSpeakers(appointment.language).some((duty) => duty.confirmed && !duty.unnamed && isEligible(duty)))
      return [];
    const hasUnconfirmed =
      getSpeakers(appointment.language).some(isEligible) || duties.some((duty) => duty.unnamed && isEligible(duty));
    return [{ appointment, cause: hasUnconfirmed ? ('unconfirmed' as const) : ('nobody' as const) }];
  });
}

/** Staff are matched first, then the hires of `proposedPlan`, or the ordered hires if it is null. */
export function describeAppointments(
  ordering: OrderContext<OrderLine>,
  appointments: Appointment[],
  proposedPlan: SolvedPlan | null,
) {
  const lines = ordering.hires.filter(isWorking);
  const { duties } = computeStaffing(ordering);
  const workers = [
    ...duties.filter(({ basis }) => basis !== 'hire'),
    ...(proposedPlan ? listPlannedHires(ordering, proposedPlan) : duties.filter(({ basis }) => basis === 'hire')),
  ].map((worker) => ({
    ...worker,
    requestIds: lines.find((line) => line.interpreterId === worker.interpreterId)?.requestIds,
  }));
  const demand = appointments.flatMap((appointment) => {
    const { interpreters, remoteByRule } = appointment.rules;
    const isLinked = lines.some(({ requestIds }) => requestIds.includes(appointment.id));
    return Array<Appointment>(remoteByRule && !isLinked ? 0 : interpreters).fill(appointment);
  });
  const matches = Map.groupBy(matchAppointments(workers, demand), ({ appointment }) => appointment);
  const risks = new Map(
    findAppointmentsAtRisk(ordering, appointments).map(({ appointment, cause }) => [appointment, cause]),
  );
  return appointments.map((appointment) => ({
    requestId: appointment.id,
    language: appointment.language,
    ...getAppointmentInterval(appointment),
    location: appointment.details.unit ?? appointment.details.location ?? null,
    interpreterIds: (matches.get(appointment) ?? []).flatMap(({ worker }) => worker?.interpreterId ?? []),
    isBookedFor: lines.some(({ requestIds }) => requestIds.includes(appointment.id)),
    risk: risks.get(appointment) ?? null,
  }));
}

export function describeAppointmentChanges({ hires, now }: OrderContext<OrderLine>) {
  return hires.filter(isWorking).flatMap((line) => {
    const name = line.substitute?.name ?? line.interpreterName;
    return line.appointmentChange
      ? [{ ...line.appointmentChange, lineId: line.id, name, fee: getCancellationFee(line, now) }]
      : [];
  });
}

function listPlannedHires({ site, date, roster }: OrderContext, { dayFile, result }: SolvedPlan): Worker[] {
  return dayFile.interpreters
    .filter(({ id }) => result.hires.includes(id))
    .map(({ id, languages, gender, credentials, available = [] }) => {
      const block = result.blocks?.find(({ interpreter }) => interpreter === id);
      const windows = (block ? [block] : available).map((window) => toTimeInterval(date, window, site.timeZone));
      const person = roster.find((entry) => entry.id === id);
      const homes = person && getRosterHomes(site, date, person, windows);
      return { interpreterId: id, languages, gender, credentials, windows, homes };
    });
}
