import { randomUUID } from 'node:crypto';
import { type Forecast, getMinutesByBookedLength } from '#forecast';
import { type DayFile, evaluateDay, type PlanResult, playDay, type PlayedVisit } from '#planning';
import type { Site } from '#reference';
import { buildDayFile } from '#services/optimizer';
import { getCutOffTime } from '#staffing';
import type { SyntheticVisit } from '#synthetic';
import type { OrderLine, PlanningRequest } from '#tables/optimizer';
import { toLocalTime } from '#time';
import { type DemoDepartment, getSyntheticLocation } from './department.js';

/** The number of scenarios on which a plan's cost is estimated. */
const SCENARIO_COUNT = 4;

export interface SimulatedDay {
  date: string;
  dayFile: DayFile;
  result: PlanResult;
  /** `played` is undefined for a no-show, and for an arrival outside the site's hours. */
  visits: { patient: SyntheticVisit; played: PlayedVisit | undefined }[];
}

/** Evaluates `lines` on the forecast, and then simulates the actual `patients`, both with the fast dispatch rule. */
export async function simulateDay(
  department: DemoDepartment,
  forecast: Forecast,
  lines: OrderLine[],
  patients: SyntheticVisit[],
): Promise<SimulatedDay> {
  const dayFile = buildSimulatedDayFile(department, forecast, lines, patients);
  const hires = lines.map(({ interpreterId }) => interpreterId);
  const evaluation = await evaluateDay(dayFile, hires, { dispatch: 'fast', validation: SCENARIO_COUNT });
  const result: PlanResult = { ...evaluation, method: 'fallback', reasons: [], leftOut: [] };
  return { date: forecast.date, dayFile, result, visits: simulateVisits(department.site, dayFile, hires, patients) };
}

export const isBooked = (patient: SyntheticVisit) => patient.class === 'outpatient';

function buildSimulatedDayFile(
  { site, roster }: DemoDepartment,
  report: Forecast,
  lines: OrderLine[],
  patients: SyntheticVisit[],
) {
  const { date, forecast } = report;
  const now = getCutOffTime(site, date);
  const team = lines.map(({ interpreterId }) => interpreterId);
  const emergency = patients.find((patient) => !isBooked(patient));
  const requests = patients.filter(isBooked).map((patient): PlanningRequest => ({
    id: randomUUID(),
    siteId: site.id,
    version: 1,
    patientId: null,
    kind: 'appointment',
    class: 'outpatient',
    status: 'booked',
    language: patient.language,
    interpreter: 'needed',
    languageInReview: false,
    startsAt: patient.start,
    minutes: patient.bookedMinutes,
    gender: null,
    credential: null,
    inPersonOnly: false,
    details: getSyntheticLocation(patient),
    changedAt: now,
  }));
  return buildDayFile({
    ...{ site, now, requests, lines },
    roster: roster.filter(({ id, employment }) => employment === 'full-time' || team.includes(id)),
    agencies: [],
    plan: { date, purpose: 'adjustment', team, blocks: {} },
    evening: { status: 'ordered', pinnedIn: [], pinnedOut: [], pinnedBlocks: {} },
    forecast: { forecast, outpatientMinutesByBookedLength: getMinutesByBookedLength(report) },
    emergencyUnit: emergency && getSyntheticLocation(emergency),
  }).dayFile;
}

function simulateVisits(
  site: Site,
  dayFile: DayFile,
  hires: string[],
  patients: SyntheticVisit[],
): SimulatedDay['visits'] {
  const { outpatients, horizon, forecast } = dayFile;
  // The day file lists the bookings in the order in which it was given them.
  const bookings = patients.filter(isBooked).map((patient, index) => ({ patient, id: outpatients[index].id }));
  const arrivals = patients.filter((patient) => !isBooked(patient)).map((patient) => ({ patient, id: patient.number }));
  const emergencies = arrivals
    .map(({ id, patient: { language, start, sessionMinutes: minutes } }) => ({
      ...{ id, language, minutes },
      at: toLocalTime(start, site.timeZone),
      place: forecast?.emergencyPlace,
    }))
    .filter(({ at }) => horizon.start <= at && at < horizon.end);
  const actualDay = {
    emergencies,
    outpatientMinutes: Object.fromEntries(bookings.map(({ id, patient }) => [id, patient.sessionMinutes])),
    noShows: bookings.filter(({ patient }) => patient.fate === 'noshow').map(({ id }) => id),
  };
  const played = new Map(
    playDay(dayFile, { hires }, actualDay, { dispatch: 'fast' }).visits.map((visit) => [visit.patient, visit]),
  );
  return [...bookings, ...arrivals].map(({ id, patient }) => ({ patient, played: played.get(id) }));
}
