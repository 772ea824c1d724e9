import { sum } from '#statistics';
import { toMinuteOfDay } from '#time';
import { DAY_LIMITS, type DayFile, type DayPatient, type RemoteTerms } from './day-file.types.js';
import { computeExpectedArrivals } from './hourly-rate.js';
import type { Path } from './lenient.schema.js';
import { formatSuggestion } from './value-readers.js';
import { findTravelMinutes, listPlaces } from './travel-table.js';

export interface Contradiction {
  path: Path;
  cause: string;
}

type Contradictions = Generator<Contradiction>;

/** What is wrong between the keys of a file, each of which is well-formed. */
export function* findContradictions(file: DayFile): Contradictions {
  const { interpreters, inpatients, outpatients, scenarios = [], vendors = [] } = file;
  yield* findRepeatedIds(interpreters, ['interpreters'], new Set());
  yield* findRepeatedIds(vendors, ['vendors'], new Set());
  yield* checkContracts(file);
  yield* checkTravelTable(file);

  const [places, booked] = [listPlaces(file), new Set<string>()];
  yield* findHomeContradictions(file, places);
  for (const key of ['inpatients', 'outpatients'] as const) {
    yield* findRepeatedIds(file[key], [key], booked);
    yield* checkPatients(file, places, file[key], [key]);
  }
  if (!file.forecast && !file.scenarios) yield { path: ['forecast'], cause: 'is missing; give it, or scenarios' };
  yield* checkForecast(file, places);

  const patients = sum(scenarios.map(({ emergencies }) => inpatients.length + outpatients.length + emergencies.length));
  if (patients > DAY_LIMITS.listedPatients) {
    yield { path: ['scenarios'], cause: `hold more than ${DAY_LIMITS.listedPatients} patients, the limit` };
  }
  for (const [index, { emergencies }] of scenarios.entries()) {
    yield* findRepeatedIds(emergencies, ['scenarios', index, 'emergencies'], new Set(booked));
    yield* checkPatients(file, places, emergencies, ['scenarios', index, 'emergencies']);
  }
}

function* findRepeatedIds(items: { id: string }[], path: Path, usedIds: Set<string>): Contradictions {
  for (const [index, { id }] of items.entries()) {
    if (usedIds.has(id)) yield { path: [...path, index, 'id'], cause: `${JSON.stringify(id)} is used twice` };
    usedIds.add(id);
  }
}

function* checkContracts({ interpreters, noticeHours }: DayFile): Contradictions {
  for (const [index, person] of interpreters.entries()) {
    if (person.employment === 'full-time') continue;
    if (person.shortNotice && noticeHours === undefined) {
      yield { path: ['noticeHours'], cause: `is missing; the shortNotice of ${person.id} depends on it` };
    }
    if (person.payBy === 'clock' && person.block && person.pin === 'out') {
      yield { path: ['interpreters', index, 'block'], cause: 'hires someone who is pinned out' };
    }
  }
}

function* findHomeContradictions({ interpreters }: DayFile, places: string[]): Contradictions {
  for (const [index, { place, staysThere, homes }] of interpreters.entries()) {
    const path = ['interpreters', index];
    yield* checkPlace(places, place, [...path, 'place']);
    if (staysThere && place === undefined) yield { path: [...path, 'place'], cause: 'is missing; staysThere needs it' };
    if (homes && place !== undefined) yield { path: [...path, 'homes'], cause: 'contradicts place; give only one' };
    for (const [homeIndex, home] of (homes ?? []).entries())
      yield* checkPlace(places, home.place, [...path, 'homes', homeIndex, 'place']);
  }
}

function* checkTravelTable(file: DayFile): Contradictions {
  const places = listPlaces(file);
  if (places.length > DAY_LIMITS.places) {
    yield { path: ['travelMinutes'], cause: `has more than ${DAY_LIMITS.places} places, the limit` };
  }
  for (const from of places) {
    const to = places.find(
      (destination) => destination !== from && findTravelMinutes(file, from, destination) === undefined,
    );
    if (to === undefined) continue;
    yield { path: ['travelMinutes', from, to], cause: 'is missing; give the minutes in one direction or the other' };
  }
}

function* checkPatients(
  file: DayFile,
  places: string[],
  patients: (DayPatient & { at?: string })[],
  path: Path,
): Contradictions {
  const { start, end } = file.horizon;
  for (const [index, patient] of patients.entries()) {
    const { at } = patient;
    if (at !== undefined && (at < start || at >= end)) {
      yield { path: [...path, index, 'at'], cause: `${at} is outside the horizon, ${start} up to but not at ${end}` };
    }
    yield* checkPlace(places, patient.place, [...path, index, 'place']);
    yield* checkRemoteTerms(file, patient, [...path, index]);
  }
}

function* checkPlace(places: string[], place: string | undefined, path: Path): Contradictions {
  if (place === undefined || places.length === 0 || places.includes(place)) return;
  yield { path, cause: `${JSON.stringify(place)} is not in travelMinutes; ${formatSuggestion(place, places)}` };
}

function* checkRemoteTerms({ vendors = [] }: DayFile, terms: RemoteTerms, path: Path): Contradictions {
  if (terms.inPersonOnly && terms.remoteOnly)
    yield { path: [...path, 'remoteOnly'], cause: 'contradicts inPersonOnly' };
  const unknownId = terms.vendors?.find((input) => !vendors.some(({ id }) => id === input));
  if (unknownId !== undefined)
    yield { path: [...path, 'vendors'], cause: `no vendor has the id ${JSON.stringify(unknownId)}` };
}

function* checkForecast(file: DayFile, places: string[]): Contradictions {
  const { forecast, horizon } = file;
  if (!forecast) return;
  for (const key of ['emergencyArrivalsPerHour', 'sameDayBookingsPerHour'] as const) {
    const rates = Object.values(forecast[key] ?? {});
    const patients = sum(
      rates.map((rate) => computeExpectedArrivals(rate, toMinuteOfDay(horizon.start), toMinuteOfDay(horizon.end))),
    );
    if (patients <= DAY_LIMITS.expectedArrivals) continue;
    const cause = `expects ${Math.round(patients)} patients; the limit is ${DAY_LIMITS.expectedArrivals}`;
    yield { path: ['forecast', key], cause };
  }
  for (const key of ['emergencyPlace', 'sameDayPlace'] as const)
    yield* checkPlace(places, forecast[key], ['forecast', key]);
  for (const [language, terms] of Object.entries(forecast.emergencyTermsByLanguage ?? {})) {
    yield* checkRemoteTerms(file, terms, ['forecast', 'emergencyTermsByLanguage', language]);
  }
}
