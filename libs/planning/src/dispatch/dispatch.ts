import type { DayFile, DayInterpreter, DayPatient } from '../problem/day-file/day-file.types.js';
import {
  buildProblem,
  buildTravelMatrix,
  createDemandClassIndexer,
  matchWholeDayVisits,
  NEVER,
  NOBODY,
  splitIntoLanguageGroups,
  withEmergencyDefaults,
} from '../problem/index.js';
import type { DispatchDay, DispatchDecision, DispatchOptions, DispatchState, VisitDecision } from './dispatch.types.js';
import { dispatchGroup } from './group-dispatch.js';

const DEFAULT_CONTINUITY_VALUE = 30;

/** Decides who starts now, and gives every other open visit a provisional interpreter and start. */
export function dispatch(day: DispatchDay, state: DispatchState, options: DispatchOptions = {}): DispatchDecision {
  const { changeCost = day.changeCost, continuityValue = DEFAULT_CONTINUITY_VALUE } = options;
  const file = toDayFile({ ...day, changeCost });
  const { problem } = buildProblem(file, { exactTimes: true });
  const { demandClasses, travel } = problem;
  // A table of zeros has no places in `problem`.
  const getPlaceIndex = travel.length > 1 ? buildTravelMatrix(file).getPlaceIndex : () => 0;
  const getClassIndex = createDemandClassIndexer(file, demandClasses, getPlaceIndex);
  const classIndices = state.visits.map((visit) => {
    const index = getClassIndex(visit.class, visit.class === 'emergency' ? withEmergencyDefaults(file, visit) : visit);
    const chosen = visit.locked ? file.interpreters.findIndex(({ id }) => id === visit.announced) : -1;
    if (chosen < 0) return index;
    return demandClasses.push({ ...demandClasses[index], eligible: [chosen], remoteRate: Infinity, vendor: null }) - 1;
  });

  const input = { file, state, classIndices, continuityValue, getPlaceIndex };
  const visits = state.visits.map(({ id }): VisitDecision => ({
    visit: id,
    mode: 'none',
    interpreter: null,
    start: null,
    startNow: false,
  }));
  const results = splitIntoLanguageGroups(problem).map((group) => dispatchGroup(input, group, visits));
  const review = Math.min(...results.map((result) => result.review));
  return { visits, reviewAt: review >= NEVER ? null : review, breaks: results.flatMap(({ breaks }) => breaks) };
}

/** Returns the interpreter id, or null, for each inpatient who keeps one all day. */
export function assignWholeDay(
  interpreters: DayInterpreter[],
  horizon: DayFile['horizon'],
  patients: DayPatient[],
  otherPatients: DayPatient[] = [],
): (string | null)[] {
  const costs = { waitCostPerHour: { outpatient: 0, emergency: 0 }, unservedFactor: 2 };
  const file = {
    ...toDayFile({ horizon, interpreters, ...costs }),
    inpatients: patients.map(({ id, language, requires }) => ({ id, language, requires })),
    outpatients: otherPatients.map(({ id, language, requires }) => ({ id, language, requires, at: horizon.start })),
  };
  const { problem } = buildProblem(file, { exactTimes: true });
  // Everyone is already at work for their `available` hours, so no block remains to be chosen.
  const candidates = problem.candidates.map((candidate) => ({ ...candidate, blocks: null }));
  return matchWholeDayVisits({ ...problem, candidates }).map((index) =>
    index === NOBODY ? null : interpreters[index].id,
  );
}

function toDayFile(day: DispatchDay): DayFile {
  return { ...day, version: 1, date: '', inpatients: [], outpatients: [], scenarios: undefined };
}
