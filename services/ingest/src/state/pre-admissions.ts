import { HOUR_MS } from '#time';
import { isAfter, type LwwRegisters, getRegisterTimestamp, getRegisterValues } from './lww-registers.js';
import type { StoredEncounterFacts } from './state.types.js';

const MIN_SEPARATE_DAY_MS = 12 * HOUR_MS;

type Facts = LwwRegisters<StoredEncounterFacts>;

/** Overlays the pre-admission on `facts`: it takes precedence until the patient arrives, and then only fills gaps. */
export function withPreAdmission(facts: Facts, hasExpired: boolean): Facts {
  const { status } = facts;
  const isAwaited = isPlanPending(facts) || isPlanUnfulfilled(facts, hasExpired);
  const choose = <Value extends [unknown, number, number]>(actual?: Value, planned?: Value) => {
    const isActualNewer =
      planned &&
      isAfter(actual, getRegisterTimestamp(planned)) &&
      (!status || isAfter(actual, getRegisterTimestamp(status)));
    return isAwaited && planned && !isActualNewer ? planned : (actual ?? planned);
  };
  return {
    ...facts,
    class: isAwaited || !facts.impliedClass ? choose(facts.class, facts.plannedClass) : facts.class,
    location: choose(facts.location, facts.plannedLocation),
    place: choose(facts.place, facts.plannedPlace),
    ...(isAwaited && { status: facts.plannedStatus, start: facts.expectedStart ?? facts.start, end: undefined }),
  };
}

/** True if the pre-admission is the latest update and no encounter is in progress. */
function isPlanPending({ plannedStatus: plan, status, ...facts }: Facts): boolean {
  if (!plan || isAfter(status, getRegisterTimestamp(plan))) return false;
  const {
    class: visitClass,
    start,
    impliedStart,
    end,
    expectedStart = 0,
    firstEmergencyAt = Infinity,
  } = getRegisterValues(facts);
  if (end != null) return plan[0] === 'booked' && expectedStart > end;
  if (!status) return firstEmergencyAt >= plan[1];
  if (status[0] !== 'active') return status[0] !== 'finished';
  // The next visit on a recurring account, whose last one was never ended.
  return visitClass === 'outpatient' && plan[1] - (start ?? impliedStart ?? plan[1]) > MIN_SEPARATE_DAY_MS;
}

/**
 * True if a later encounter with the same number did not fulfil the pre-admission: a cancelled arrival, or tests on an
 * earlier day.
 */
function isPlanUnfulfilled({ plannedStatus: plan, status, ...registers }: Facts, hasExpired: boolean): boolean {
  if (plan?.[0] !== 'booked' || !status) return false;
  const facts = getRegisterValues(registers);
  const leadTimeMs = (facts.expectedStart ?? 0) - status[1];
  if (status[0] === 'cancelled') return !!facts.hasArrived && leadTimeMs > -HOUR_MS;
  const visitClass = facts.class ?? facts.impliedClass;
  const isOther = facts.place?.unit !== facts.plannedPlace?.unit || visitClass !== (facts.plannedClass ?? visitClass);
  const isOver = status[0] === 'finished' || (status[0] === 'active' && hasExpired);
  return isOver && isOther && visitClass !== 'inpatient' && leadTimeMs > MIN_SEPARATE_DAY_MS;
}
