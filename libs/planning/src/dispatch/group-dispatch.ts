import type { DayFile } from '../problem/day-file/day-file.types.js';
import { DurationDistribution } from '../problem/duration-distribution.js';
import { getDefaultDuration, NEVER, type LanguageGroup } from '../problem/index.js';
import type { DispatchDecision, DispatchState, OpenVisit, SessionKind, VisitDecision } from './dispatch.types.js';
import { OnlinePolicy } from './online-policy.js';
import { POLICY_SETTINGS } from './policy-parameters.js';
import { PendingVisit, type EligibilityLookup, type PolicyInterpreter } from './policy-state.js';
import type { RouteStop } from './route-stops.js';

type Breaks = NonNullable<DispatchDecision['breaks']>;

/** The inputs of one call of `dispatch`. */
export interface DispatchInput {
  file: DayFile;
  state: DispatchState;
  /** Indexed like `state.visits`. */
  classIndices: number[];
  continuityValue: number;
  getPlaceIndex: (name?: string) => number;
}

/** Fills in the entries of `decisions` for the visits of `group`. Returns its breaks and its next review time. */
export function dispatchGroup(
  input: DispatchInput,
  group: LanguageGroup,
  decisions: VisitDecision[],
): { review: number; breaks: Breaks } {
  const policy = restorePolicy(input, group);
  const record = (visit: PendingVisit, stop: RouteStop | null, startNow: boolean) => {
    const index = visit.index % NEVER;
    decisions[index] = { visit: decisions[index].visit, ...toDecision(input, policy.now, visit, stop), startNow };
  };
  const review = policy.decide((visit, stop) => record(visit, stop, true));
  const routes = policy.draftRoutes();
  for (const visit of policy.pending) if (visit.demandClass.vendor) record(visit, null, false);
  for (const stop of routes.flat()) record(stop.visit, stop, false);
  const breaks = policy.interpreters.flatMap((interpreter) =>
    listBreaks(input, interpreter, routes[interpreter.index]),
  );
  return { review, breaks };
}

const getInterpreterId = ({ file }: DispatchInput, { shift }: PolicyInterpreter) =>
  file.interpreters[shift.interpreter].id;

function toDecision(
  input: DispatchInput,
  now: number,
  { at, demandClass: { vendor }, plannedInterpreter }: PendingVisit,
  stop: RouteStop | null,
): Omit<VisitDecision, 'visit' | 'startNow'> {
  if (!stop || !plannedInterpreter) {
    const vendorFields = { ...(vendor?.id && { vendor: vendor.id }), ...(vendor?.mode && { vendorMode: vendor.mode }) };
    return { mode: 'remote', interpreter: null, start: Math.max(now, at), ...vendorFields };
  }
  const { start, setOff, isCallOut } = stop;
  const interpreter = getInterpreterId(input, plannedInterpreter);
  return { mode: 'on-site', interpreter, start, setOff: Math.max(now, setOff), ...(isCallOut && { callOut: true }) };
}

function restorePolicy(input: DispatchInput, group: LanguageGroup): OnlinePolicy {
  const { state, classIndices } = input;
  const shifts = group.candidates.map(({ shift }) => shift);
  const groupClasses = new Set(group.demandClassIndices);
  const policy = new OnlinePolicy(group, shifts, POLICY_SETTINGS.live, (getEligible) =>
    state.visits.flatMap((visit, index) =>
      groupClasses.has(classIndices[index]) ? createPendingVisit(input, group, getEligible, visit, index) : [],
    ),
  );
  policy.now = Math.floor(state.now);
  policy.routeCost.continuityValue = input.continuityValue;
  const byId = new Map(policy.interpreters.map((interpreter) => [getInterpreterId(input, interpreter), interpreter]));
  for (const { id, workedMinutes = 0, session, lastSession, calledOutAt = -NEVER } of state.interpreters ?? []) {
    const interpreter = byId.get(id);
    if (!interpreter) continue;
    interpreter.load = workedMinutes;
    interpreter.calledAt = Math.floor(calledOutAt);
    if (lastSession) {
      interpreter.lastStart = Math.floor(lastSession.from);
      interpreter.lastEnd = Math.floor(lastSession.to);
    }
    if (session) {
      interpreter.lastStart = Math.floor(session.since);
      interpreter.session = getDuration(input, session);
    }
    const latest = session ?? lastSession;
    if (latest) interpreter.place = input.getPlaceIndex(latest.place);
  }
  return policy;
}

/** The `index` of an unannounced visit is raised by `NEVER`, so that a booking wins a tie. */
function createPendingVisit(
  input: DispatchInput,
  group: LanguageGroup,
  getEligible: EligibilityLookup,
  visit: OpenVisit,
  index: number,
): PendingVisit {
  const { file, classIndices } = input;
  const { unannounced = visit.class === 'emergency', announced, previousInterpreter, declinedBy = [] } = visit;
  const demandClass = group.demandClasses[classIndices[index]];
  const isLocked = visit.locked === true && file.interpreters.some(({ id }) => id === announced);
  const eligible = getEligible(
    isLocked || declinedBy.length === 0
      ? demandClass.eligible
      : demandClass.eligible.filter((interpreter) => !declinedBy.includes(file.interpreters[interpreter].id)),
  );
  const pending = new PendingVisit(
    unannounced ? NEVER + index : index,
    { demandClass: classIndices[index], booking: unannounced ? -1 : index, at: Math.floor(visit.at) },
    demandClass,
    getDuration(input, visit),
    eligible,
    visit.class === 'outpatient' ? (file.forecast?.noShowRate ?? 0) : 0,
  );
  const findEligible = (id: string | undefined) =>
    eligible.interpreters.find((interpreter) => getInterpreterId(input, interpreter) === id) ?? null;
  pending.assignedInterpreter = findEligible(announced);
  pending.preferredInterpreter = findEligible(previousInterpreter);
  pending.isLocked = isLocked;
  pending.isAssignmentTentative = visit.unannounced === true;
  pending.teamId = visit.teamId ?? null;
  return pending;
}

const getDuration = ({ file }: DispatchInput, session: SessionKind) =>
  DurationDistribution.from(session.minutes ?? getDefaultDuration(file, session.class, session.language));

/** Returns the breaks that are not over. A break follows the last session that starts before it is due. */
function listBreaks(input: DispatchInput, interpreter: PolicyInterpreter, stops: RouteStop[]): Breaks {
  const { lastStart, lastEnd, session, ready, shift } = interpreter;
  return shift.breaks.flatMap(({ at, minutes }) => {
    const previous = stops.findLast(({ start }) => start < at);
    const free = previous ? previous.start + Math.round(previous.visit.mean) : session ? Math.ceil(ready) : lastEnd;
    const start = Math.max(at, free);
    const isOver = lastStart >= at || start + minutes <= input.state.now;
    return isOver ? [] : { interpreter: getInterpreterId(input, interpreter), start, minutes };
  });
}
