import { getBookedPrice } from '#billing';
import { roundToCents } from '#format';
import { type DayFile, type DayInterpreter, type PlanResult, getPayTerms, type TimeWindow } from '#planning';
import {
  diffPlanAgainstOrders,
  getRemainingHorizon,
  findHireCandidate,
  isPartTimer,
  isWorking,
  buildNewOrderLine,
  toLocalHours,
  toTimeInterval,
  isUnnamedId,
  getInterpreterName,
  type OrderContext,
  parseUnnamedId,
} from '#staffing';
import type { Evening, OrderLine, Plan } from '#tables/optimizer';
import { getAgencyName } from './order.reader.js';

export type SolvedPlan = Plan & { dayFile: DayFile; result: PlanResult };

export function isSolved(plan: Plan | null): plan is SolvedPlan {
  return !!plan?.dayFile && !!plan.result;
}

/** A day file has only interpreter ids, so names come from the roster. */
export function describePlan(plan: SolvedPlan, evening: Evening, ordering: OrderContext) {
  const { roster, agencies, hires } = ordering;
  const { dayFile, result } = plan;
  const reasons = new Map([...result.reasons, ...result.leftOut].map((reason) => [reason.interpreter, reason]));
  const describeInterpreter = ({ id, languages }: DayInterpreter) => ({
    interpreterId: id,
    name: getInterpreterName(roster, id),
    languages,
  });
  const findAgencyName = (id: string) => {
    if (isUnnamedId(id)) return getAgencyName(agencies, parseUnnamedId(id).agencyId);
    const person = roster.find((interpreter) => interpreter.id === id);
    return person && isPartTimer(person) ? getAgencyName(agencies, person.agencyId) : null;
  };
  // Lines can be declined, replaced and cancelled after a plan is ordered.
  const isHired = (id: string) =>
    plan.id === evening.approvedPlanId
      ? hires.some((line) => line.interpreterId === id && isWorking(line))
      : result.hires.includes(id);
  const partTimers = dayFile.interpreters.filter(({ employment }) => employment === 'part-time');
  const unusedSlots = partTimers.filter(({ id }) => isUnnamedId(id) && !isHired(id) && !getPin(evening, id));
  const getRateCardKey = ({ id }: DayInterpreter) => id.slice(0, id.lastIndexOf(':'));
  const pickDisplayedSlot = (slot: DayInterpreter) => {
    const sameRateSlots = unusedSlots.filter((candidate) => getRateCardKey(candidate) === getRateCardKey(slot));
    return sameRateSlots.find(({ id }) => reasons.has(id)) ?? sameRateSlots[0];
  };

  return {
    ...plan,
    method: result.method,
    staff: dayFile.interpreters.filter(({ employment }) => employment === 'full-time').map(describeInterpreter),
    partTimers: partTimers
      .filter((person) => !unusedSlots.includes(person) || pickDisplayedSlot(person) === person)
      .map((person) => {
        const reason = reasons.get(person.id);
        const line =
          plan.id === evening.approvedPlanId &&
          hires.find((hire) => hire.interpreterId === person.id && isWorking(hire));
        const block =
          line && 'perHour' in person
            ? toLocalHours(line.shifts[0], ordering.site.timeZone)
            : (result.blocks?.find(({ interpreter }) => interpreter === person.id) ?? reason?.block);
        return {
          ...describeInterpreter(person),
          agencyName: findAgencyName(person.id),
          fixedCost: line ? getBookedPrice(line) : getPayTerms(dayFile, person, block).fixedCost,
          perHour: 'perHour' in person ? person.perHour : null,
          rates: 'perHour' in person ? findTerms(ordering, person.id, block) : null,
          block: block ?? null,
          unnamed: isUnnamedId(person.id),
          hired: isHired(person.id),
          pin: getPin(evening, person.id),
          reason: isHired(person.id) === result.hires.includes(person.id) ? (reason?.text ?? null) : null,
          costChange: reason?.costChange ?? null,
        };
      }),
    bookings: { outpatients: dayFile.outpatients.length, inpatients: dayFile.inpatients.length },
    expected: result.live ?? null,
    averageDay: result.evp ?? null,
    targets: result.targets,
  };
}

/** What ordering a plan now would change, by the rule that the optimizer will apply. */
export function describeChanges(plan: SolvedPlan, ordering: OrderContext<OrderLine>) {
  const { site, date, now, agencies } = ordering;
  const { added, moved, ended } = diffPlanAgainstOrders(plan, {
    ...ordering,
    horizon: getRemainingHorizon(site, date, now),
  });
  const describeLine = (line: OrderLine) => ({ ...line, name: line.substitute?.name ?? line.interpreterName });
  return [
    ...added.map((hire) => ({ ...hire, kind: 'add' as const, priceChange: getBookedPrice(hire), fee: 0 })),
    ...moved.map(({ line, ...move }) => ({
      ...describeLine(line),
      ...move,
      kind: 'move' as const,
      priceChange: roundToCents(getBookedPrice(move) - getBookedPrice(line)),
    })),
    ...ended.map(({ line, fee }) => ({
      ...describeLine(line),
      kind: 'cancel' as const,
      priceChange: -getBookedPrice(line),
      fee,
    })),
  ].map((change) => ({ ...change, agencyName: getAgencyName(agencies, change.agencyId) }));
}

export function summarizePlan({ result: { hires, live } }: SolvedPlan) {
  return {
    hires,
    cost: live?.cost ?? null,
    paid: live?.money?.paid ?? null,
    meanWaitMinutes: live?.overall.meanWaitMinutes ?? null,
  };
}

/** The terms of the interpreter's line, or those on which `block` would be ordered now. */
function findTerms(ordering: OrderContext, id: string, block: TimeWindow | undefined) {
  const line = ordering.hires.find((hire) => hire.interpreterId === id && isWorking(hire));
  const candidate = !line && findHireCandidate(ordering, id);
  if (!candidate) return line?.terms ?? null;
  const shifts = block ? [toTimeInterval(ordering.date, block, ordering.site.timeZone)] : candidate.available;
  return buildNewOrderLine(ordering, candidate, shifts).terms;
}

function getPin({ pinnedIn, pinnedOut }: Evening, id: string): 'in' | 'out' | null {
  if (pinnedIn.includes(id)) return 'in';
  return pinnedOut.includes(id) ? 'out' : null;
}
