import {
  fitDurationGroups,
  fitHistory,
  forecastDay,
  buildHistory,
  learnDay,
  toLocalHour,
  type PastSession,
} from '#forecast';
import { getCutOffTime } from '#staffing';
import { type SyntheticVisit, generateSyntheticVisits } from '#synthetic';
import { addDays } from '#time';
import { buildDayRecords } from './day-records.js';
import type { DemoDepartment } from './department.js';
import { buildOrderRecords, buildPlanRecord } from './order-records.js';
import { selectHiresGreedily } from './greedy-hiring.js';
import { isBooked, simulateDay } from './simulated-day.js';

/** Days of training data before the first simulated date. */
const TRAINING_DAYS = 14;

export type SimulatedHistory = Awaited<ReturnType<typeof simulatePastDays>>;

/**
 * Forecasts, orders and simulates each of `dates`, and returns their rows. An order uses only data known at its
 * cut-off.
 */
export async function simulatePastDays(department: DemoDepartment, dates: string[]) {
  const { hospital, site } = department;
  const { timeZone, settings } = site;
  const getTrainingDays = (date: string, patients = generateSyntheticVisits(hospital, date)) => {
    const sessions = patients.map((patient) => toPastSession(patient, date, timeZone));
    return buildHistory(sessions, timeZone).days;
  };
  const trainingDates = Array.from({ length: TRAINING_DAYS }, (_, day) => addDays(dates[0], day - TRAINING_DAYS));
  const model = fitHistory(trainingDates.flatMap((date) => getTrainingDays(date)));
  const lengths = fitDurationGroups(model.lengths);
  const history = [];
  for (const date of dates) {
    const patients = generateSyntheticVisits(hospital, date);
    const hires = selectHiresGreedily(department, date, patients.filter(isBooked), getCutOffTime(site, date));
    const { planId, ...ordered } = buildOrderRecords(site, date, hires);
    const forecast = forecastDay(model, date, { timeZone, priors: settings.priors }, lengths);
    const day = await simulateDay(department, forecast, ordered.lines, patients);
    history.push({
      plan: buildPlanRecord(site, planId, day),
      ...ordered,
      ...buildDayRecords(department, day, ordered.lines),
    });
    for (const trainingDay of getTrainingDays(date, patients)) learnDay(model, trainingDay);
  }
  return history;
}

function toPastSession(patient: SyntheticVisit, date: string, timeZone: string): PastSession {
  const hour = isBooked(patient) ? null : toLocalHour(patient.start, timeZone).hour;
  return { ...patient, date, hour, minutes: patient.sessionMinutes, noShow: patient.fate === 'noshow' };
}
