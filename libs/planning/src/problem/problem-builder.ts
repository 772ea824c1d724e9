import { sum, type Distribution } from '#statistics';
import { toMinuteOfDay } from '#time';
import { buildCandidate } from './candidates.js';
import type { DayFile, HourlyRate, PatientClass } from './day-file/day-file.types.js';
import { computeExpectedArrivals } from './day-file/hourly-rate.js';
import { findTravelMinutes, listPlaces, withoutZeroTravel } from './day-file/travel-table.js';
import { createDemandClassIndexer, withEmergencyDefaults } from './demand-classes.js';
import { DurationDistribution } from './duration-distribution.js';
import { followsSessionRules, splitIntoLanguageGroups } from './language-groups.js';
import type { ArrivalStream, DemandClass, PlanningProblem, Visit } from './problem.types.js';
import { floorToGrid, roundDuration, roundUp } from './rounding.js';

/** Dollars that moving an announced assignment must gain. */
export const DEFAULT_CHANGE_COST = 5;
const MINUTES_WITHOUT_FORECAST = 60;

export interface BuiltProblem {
  problem: PlanningProblem;
  /** The scenarios that the file lists, if any. */
  listed: Visit[][] | undefined;
}

type ClassIndexer = ReturnType<typeof createDemandClassIndexer>;

/** Builds the problem of a parsed day file. `exactTimes` keeps a day of the paper's kind off the period grid. */
export function buildProblem(dayFile: DayFile, { exactTimes = false } = {}): BuiltProblem {
  const file = withoutZeroTravel(dayFile);
  const { horizon, forecast } = file;
  const [start, end] = [toMinuteOfDay(horizon.start), toMinuteOfDay(horizon.end)];
  const { travel, getPlaceIndex } = buildTravelMatrix(file);
  const demandClasses: DemandClass[] = [];
  const getClass = createDemandClassIndexer(file, demandClasses, getPlaceIndex);
  const problem: PlanningProblem = {
    start,
    end,
    periodMinutes: horizon.periodMinutes,
    isOnPeriodGrid: false,
    unservedAt: start + file.unservedFactor * (end - start) - horizon.periodMinutes,
    travel,
    changeCost: file.changeCost ?? DEFAULT_CHANGE_COST,
    demandClasses,
    candidates: file.interpreters.map((person, index) => buildCandidate(file, person, index)),
    bookings: [],
    wholeDayVisits: [],
    wholeDayInterpreters: null,
    streams: [],
    unforeseenMinutes: getDefaultDuration(file, 'emergency', ''),
    busyDayCv: forecast?.busyDayCv ?? 0,
    targets: file.serviceTargets ?? {},
    expectedMinutes: null,
  };
  addBookings(file, problem, getClass);
  problem.streams = [
    ...buildStreams(file, 'emergency', forecast?.emergencyArrivalsPerHour, getClass),
    ...buildStreams(file, 'outpatient', forecast?.sameDayBookingsPerHour, getClass),
  ];
  const listed = buildListedScenarios(file, problem, getClass);
  if (file.maxOverrunMinutes !== undefined) {
    const { byBooking, byClass } = (problem.expectedMinutes = listExpectedMinutes(problem));
    for (const visit of listed?.flat() ?? [])
      visit.expectedMinutes = visit.booking < 0 ? byClass[visit.demandClass] : byBooking[visit.booking];
  }
  if (!exactTimes) applyPeriodGrid(problem, listed);
  return { problem, listed };
}

function addBookings(file: DayFile, problem: PlanningProblem, getClass: ClassIndexer): void {
  const { bookings, wholeDayVisits, start, end } = problem;
  for (const patient of file.outpatients) {
    bookings.push({
      id: patient.id,
      index: bookings.length,
      demandClass: getClass('outpatient', patient),
      at: toMinuteOfDay(patient.at),
      minutes: patient.minutes ?? getDefaultDuration(file, 'outpatient', patient.language),
      noShowRate: file.forecast?.noShowRate ?? 0,
      teamId: patient.teamId,
    });
  }
  for (const patient of file.inpatients) {
    const { id, at, minutes = 0 } = patient;
    const demandClass = getClass('inpatient', patient);
    if (at === undefined) wholeDayVisits.push({ id, demandClass, booking: -1, at: start, minutes: end - start });
    else
      bookings.push({
        id,
        index: bookings.length,
        demandClass,
        at: toMinuteOfDay(at),
        minutes,
        noShowRate: 0,
        teamId: patient.teamId,
      });
  }
}

function buildStreams(
  file: DayFile,
  patientClass: PatientClass,
  hourlyRates: Record<string, HourlyRate> = {},
  getClass: ClassIndexer,
): ArrivalStream[] {
  const { horizon, forecast } = file;
  const { periodMinutes } = horizon;
  const start = toMinuteOfDay(horizon.start);
  const periods = (toMinuteOfDay(horizon.end) - start) / periodMinutes;
  const periodStarts = Array.from({ length: periods }, (_, index) => start + index * periodMinutes);
  const isEmergency = patientClass === 'emergency';
  // Sorted, because a database may return the keys in another order and the plan must not change.
  return Object.keys(hourlyRates)
    .sort()
    .flatMap((language) => {
      const rates = periodStarts.map((from) =>
        computeExpectedArrivals(hourlyRates[language], from, from + periodMinutes),
      );
      if (!rates.some((rate) => rate > 0)) return [];
      const request = isEmergency
        ? withEmergencyDefaults(file, { language })
        : { language, place: forecast?.sameDayPlace };
      return {
        demandClass: getClass(patientClass, request),
        minutes: getDefaultDuration(file, patientClass, language),
        rates: [0, ...rates],
        rateCv: isEmergency ? (forecast?.emergencyRateCv?.[language] ?? 0) : 0,
      };
    });
}

function buildListedScenarios(file: DayFile, { bookings }: PlanningProblem, getClass: ClassIndexer) {
  return file.scenarios?.map(({ outpatientMinutes, emergencies }): Visit[] => [
    ...bookings.map(({ id, index: booking, demandClass, at, minutes: bookedMinutes }) => {
      const minutes = booking < file.outpatients.length ? outpatientMinutes[id] : (bookedMinutes as number);
      return { id, demandClass, booking, at, minutes, expectedMinutes: undefined };
    }),
    ...emergencies.map((patient) => {
      const { id, at, minutes, class: patientClass = 'emergency' } = patient;
      const request = patientClass === 'emergency' ? withEmergencyDefaults(file, patient) : patient;
      const demandClass = getClass(patientClass, request);
      return { id, demandClass, booking: -1, at: toMinuteOfDay(at), minutes, expectedMinutes: undefined };
    }),
  ]);
}

/**
 * A language group that follows the paper's rules is sampled on the period grid. If the whole day follows them, the
 * bookings, windows and `listed` scenarios are moved to that grid too.
 */
function applyPeriodGrid(problem: PlanningProblem, listed: Visit[][] = []): void {
  const { start, periodMinutes, demandClasses } = problem;
  problem.isOnPeriodGrid = followsSessionRules(problem);
  if (!problem.isOnPeriodGrid) {
    for (const group of splitIntoLanguageGroups(problem).filter(followsSessionRules)) {
      for (const index of group.demandClassIndices)
        if (demandClasses[index].eligible.length > 0) demandClasses[index].timeStep = periodMinutes;
    }
    return;
  }
  for (const demandClass of demandClasses) demandClass.timeStep = periodMinutes;
  for (const visit of [...problem.bookings, ...listed.flat()]) {
    visit.at = floorToGrid(visit.at, start, periodMinutes);
    if (typeof visit.minutes === 'number') visit.minutes = roundDuration(visit.minutes, periodMinutes);
  }
  const ceilToGrid = (minute: number) => start + roundUp(minute - start, periodMinutes);
  for (const { shift } of problem.candidates) {
    shift.windows = shift.windows
      .map(({ from, to }) => ({ from: ceilToGrid(from), to: ceilToGrid(to) }))
      .filter(({ from, to }) => from < to);
  }
}

/** The forecast's session duration for this class and language. */
export function getDefaultDuration(
  { forecast }: DayFile,
  patientClass: PatientClass,
  language: string,
): Distribution | number {
  if (!forecast) return MINUTES_WITHOUT_FORECAST;
  return patientClass === 'emergency'
    ? (forecast.emergencyMinutesByLanguage?.[language] ?? forecast.emergencyMinutes)
    : (forecast.outpatientMinutesByLanguage?.[language] ?? forecast.outpatientMinutes);
}

/** Returns the mean durations that the live policy assumes. */
function listExpectedMinutes({ bookings, demandClasses, streams, unforeseenMinutes }: PlanningProblem) {
  const getMean = (minutes: Distribution | number) => Math.round(DurationDistribution.from(minutes, 1).mean);
  const minutesByClass = new Map(streams.map(({ demandClass, minutes }) => [demandClass, minutes]));
  return {
    byBooking: bookings.map(({ minutes }) => getMean(minutes)),
    byClass: demandClasses.map((_, demandClass) => getMean(minutesByClass.get(demandClass) ?? unforeseenMinutes)),
  };
}

/** The travel table by place index. An unlisted place maps to the one with the least total travel to all others. */
export function buildTravelMatrix(file: Pick<DayFile, 'travelMinutes'>): {
  travel: number[][];
  getPlaceIndex: (name?: string) => number;
} {
  const places = listPlaces(file);
  const travel = places.map((from) => places.map((to) => Math.ceil(findTravelMinutes(file, from, to) ?? 0)));
  const distances = travel.map(sum);
  const centre = Math.max(0, distances.indexOf(Math.min(...distances)));
  const indices = new Map<string | undefined, number>(places.map((name, index) => [name, index]));
  return { travel: places.length > 0 ? travel : [[0]], getPlaceIndex: (name) => indices.get(name) ?? centre };
}
