import type { ClockPartTimer, DayInterpreter, PartTimer, TimeWindow } from '#planning';
import {
  getAvailability,
  getCancellationFee,
  type DayDemand,
  buildDayInterpreters,
  type DayCandidatePool,
  findHireCandidate,
  hasBegun,
  toHourlyPrice,
  isPartTimer,
  isUnnamedId,
  isWorking,
  buildLineMove,
  getInterpreterName,
  type OrderContext,
  toBlockPrice,
  getRateCardHours,
  type TimeInterval,
  toTimeInterval,
  buildNewOrderLine,
  toFrameWindows,
  subtractIntervals,
  getBlockLimit,
} from '#staffing';
import { createEveningWarning, type Evening, type EveningWarning, type OrderLine, type Plan } from '#tables/optimizer';
import { getDroppedHours, withoutDroppedHours } from './dropped-blocks.js';

export type StaffInputs = OrderContext<OrderLine> &
  DayCandidatePool & {
    plan: Pick<Plan, 'purpose' | 'team' | 'blocks'>;
    evening: Pick<Evening, 'status' | 'pinnedIn' | 'pinnedOut' | 'pinnedBlocks'> &
      Partial<Pick<Evening, 'droppedBlocks'>>;
  };

interface DayStaff {
  interpreters: DayInterpreter[];
  blocks: Record<string, TimeWindow>;
  warnings: EveningWarning[];
}

/** Returns the day file's interpreters, pinned according to the plan's purpose and the coordinator's choices. */
export function buildDayStaff(inputs: StaffInputs, demand: DayDemand): DayStaff {
  const { plan, evening, roster, hires } = inputs;
  const working = new Map(hires.filter(isWorking).map((line) => [line.interpreterId, line]));
  const requestedBlocks = plan.team ? plan.blocks : plan.purpose === 'replacement' ? {} : evening.pinnedBlocks;
  // A block that no longer fits the roster could never be ordered.
  const isBlockAvailable = ([id, block]: [string, TimeWindow]) =>
    subtractIntervals([toTimeInterval(inputs.date, block, inputs.site.timeZone)], getAllowedHours(inputs, id))
      .length === 0;
  const blocks = Object.fromEntries(Object.entries({ ...requestedBlocks }).filter(isBlockAvailable));
  const keep = [...evening.pinnedIn, ...(plan.team ?? [])];

  const interpreters = buildDayInterpreters({ ...inputs, keep }, demand).map((dayInterpreter): DayInterpreter => {
    if (dayInterpreter.employment === 'full-time') return dayInterpreter;
    const line = working.get(dayInterpreter.id);
    const pin = getPin(dayInterpreter.id, line, inputs);
    const droppedHours = subtractIntervals(
      getDroppedHours(evening.droppedBlocks ?? {}, dayInterpreter.id, dayInterpreter.languages),
      line?.shifts ?? [],
    );
    if (dayInterpreter.payBy !== 'clock')
      return line && !pin
        ? withSunkFee(dayInterpreter, line, inputs.now)
        : withoutDroppedHours({ ...dayInterpreter, pin }, droppedHours, inputs);
    const hours =
      pin === 'in' && Object.hasOwn(blocks, dayInterpreter.id)
        ? [toTimeInterval(inputs.date, blocks[dayInterpreter.id], inputs.site.timeZone)]
        : [];
    const priced = line
      ? priceOrderedInterpreter({ ...dayInterpreter, pin }, line, hours, inputs)
      : priceCandidate({ ...dayInterpreter, pin }, hours, inputs);
    return withoutDroppedHours(priced, droppedHours, inputs);
  });
  const warnings = evening.pinnedIn
    .filter((id) => !working.has(id) && !interpreters.some((interpreter) => interpreter.id === id))
    .map((id) =>
      createEveningWarning(
        'pin',
        `${getInterpreterName(roster, id)} was added to the plan but cannot work on this date.`,
      ),
    );
  return { interpreters, blocks, warnings };
}

/** The hours within which someone's block may lie. */
export function getAllowedHours(pool: DayCandidatePool, interpreterId: string): TimeInterval[] {
  const line = pool.hires?.find((orderLine) => orderLine.interpreterId === interpreterId && isWorking(orderLine));
  if (!line) return findHireCandidate(pool, interpreterId)?.available ?? [];
  const person = pool.roster.find(({ id }) => id === line.interpreterId);
  const isListed = person && isPartTimer(person) && !line.substitute && !isUnnamedId(line.interpreterId);
  return [...line.shifts, ...(isListed ? getAvailability(pool, person) : getRateCardHours(pool))];
}

function getPin(id: string, line: OrderLine | undefined, { plan, evening, now }: StaffInputs): PartTimer['pin'] {
  if (plan.team) return plan.team.includes(id) ? 'in' : 'out';
  // A replacement plan keeps every existing line and ignores unapproved additions.
  if (line && plan.purpose === 'replacement') return 'in';
  if (evening.pinnedOut.includes(id)) return 'out';
  if (plan.purpose === 'replacement') return undefined;
  if (evening.pinnedIn.includes(id) || (line && (line.byHand || line.requestIds?.length || hasBegun(line, now))))
    return 'in';
  // An accepted hire is reconsidered while it is only booked ahead, or in a plan that a person must approve.
  const isProposal = plan.purpose === 'review' || (plan.purpose === 'draft' && line?.terms.perHour !== undefined);
  return line?.status === 'accepted' && evening.status === 'ordered' && !isProposal ? 'in' : undefined;
}

/** Subtracts the cancellation fee from the cost, since it is owed whether or not the line is kept. */
function withSunkFee(dayInterpreter: PartTimer, line: OrderLine, now: Date): PartTimer {
  const fee = getCancellationFee(line, now);
  return fee > 0 && fee >= line.terms.fixedCost
    ? dayInterpreter
    : { ...dayInterpreter, fixedCost: dayInterpreter.fixedCost - fee, pin: undefined };
}

function priceCandidate(
  dayInterpreter: ClockPartTimer,
  requestedShifts: TimeInterval[],
  inputs: StaffInputs,
): ClockPartTimer {
  const [block] = toFrameWindows(inputs, requestedShifts);
  const candidate = block && findHireCandidate(inputs, dayInterpreter.id);
  if (!candidate) return dayInterpreter;
  const { terms } = buildNewOrderLine(inputs, candidate, requestedShifts);
  return { ...dayInterpreter, ...toBlockPrice(terms, block, inputs), available: [block] };
}

function priceOrderedInterpreter(
  dayInterpreter: ClockPartTimer,
  line: OrderLine,
  requestedShifts: TimeInterval[],
  inputs: StaffInputs,
): ClockPartTimer {
  const { now } = inputs;
  const [block] = toFrameWindows(inputs, requestedShifts);
  if (dayInterpreter.pin === 'in' && !block) return dayInterpreter;
  const booked =
    dayInterpreter.block && !hasBegun(line, now)
      ? { ...dayInterpreter.block, cancellationFee: getCancellationFee(line, now) }
      : undefined;
  const available = toFrameWindows(inputs, [...getAllowedHours(inputs, dayInterpreter.id), ...requestedShifts]);
  const price = block
    ? toBlockPrice(buildLineMove(line, requestedShifts, now).terms, block, inputs)
    : toHourlyPrice(line.terms, inputs);
  return {
    ...dayInterpreter,
    block: undefined,
    ...price,
    minimumMinutes: Math.min(price.minimumMinutes, dayInterpreter.minimumMinutes),
    ...getBlockLimit(inputs, dayInterpreter.id),
    available,
    booked,
  };
}
