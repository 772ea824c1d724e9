// Generates synthetic campus days for the planning benchmarks. The same options give the same day.
// Usage: node bench/campus-day-generator.mjs [--seed 1] [--bookings 200] [--no-show-rate 0] [--same-day-share 0.15]
//        [--scenarios 0] > day.json
import { parseArgs } from 'node:util';
import { Random, sample } from '#statistics';
import { formatMinuteOfDay } from '#time';

/** Each language's share of the demand. A day of fewer than 100 bookings has only the first few. */
// prettier-ignore
const LANGUAGE_SHARES = {
  es: 0.52, cmn: 0.08, so: 0.04, vi: 0.06, ar: 0.05, ru: 0.04, yue: 0.03, ht: 0.03, pt: 0.025,
  ase: 0.02, ne: 0.02, ko: 0.02, am: 0.015, prs: 0.015, sw: 0.015, uk: 0.01, km: 0.01,
};
const SECOND_LANGUAGES = { cmn: 'yue', ru: 'uk' };
const HOUR_WEIGHTS = { 8: 33, 9: 34, 10: 25, 11: 14, 13: 25, 14: 29, 15: 24, 16: 16 };
const PLACE_WEIGHTS = { clinics: 5, main: 3, north: 2 };
/** The keys are values of `remotePenaltyPerMinute`. The day's default is 1. */
const PENALTY_WEIGHTS = { 0.1: 15, 1: 55, 3: 30 };
const SHIFT_START_HOURS = [8, 8, 9, 10.5, 7];
const PART_TIME_WINDOWS = [undefined, undefined, [{ from: '07:00', to: '13:00' }], [{ from: '12:00', to: '19:00' }]];
const OUTPATIENT_MINUTES = { distribution: 'lognormal', mean: 35, sd: 20 };
const EMERGENCY_MINUTES = { distribution: 'lognormal', mean: 30, sd: 20 };
const HORIZON = { from: 7 * 60, to: 19 * 60 };
const CLOCK_PAY = { payBy: 'clock', billingIncrementMinutes: 15 };

const sumValues = (weights) => Object.values(weights).reduce((total, weight) => total + weight, 0);
const drawElement = (random, elements) => elements[Math.floor(random.next() * elements.length)];

function drawKey(random, weights) {
  let remaining = random.next() * sumValues(weights);
  return Object.keys(weights).find((key) => (remaining -= weights[key]) < 0) ?? Object.keys(weights)[0];
}

function createInterpreters(random, language, visitCount) {
  const secondLanguage = SECOND_LANGUAGES[language];
  const staff = Array.from({ length: Math.floor(visitCount / 14 + random.next()) }, (_, index) => {
    const from = 60 * SHIFT_START_HOURS[index % SHIFT_START_HOURS.length];
    const lunch = from + drawElement(random, [210, 240, 270]);
    const [start, lunchStart, lunchEnd, end] = [from, lunch, lunch + 30, from + 510].map(formatMinuteOfDay);
    return {
      id: `FT-${language}-${index + 1}`,
      employment: 'full-time',
      languages: secondLanguage && index % 2 === 0 ? [language, secondLanguage] : [language],
      ...CLOCK_PAY,
      overtimePerHour: 48,
      available: [
        { from: start, to: lunchStart },
        { from: lunchEnd, to: end },
      ],
    };
  });
  const [minRate, rateRange] = { es: [40, 10], ase: [95, 10] }[language] ?? [48, 19];
  const partTimers = Array.from({ length: Math.max(2, Math.ceil(visitCount / 7.5)) }, (_, index) => ({
    id: `PT-${language}-${index + 1}`,
    employment: 'part-time',
    languages: [language],
    ...CLOCK_PAY,
    perHour: minRate + Math.floor(random.next() * rateRange),
    minimumMinutes: 120,
    callOutFee: drawElement(random, [0, 5, 10, 15]),
    available: index === 0 ? undefined : drawElement(random, PART_TIME_WINDOWS),
  }));
  return [...staff, ...partTimers];
}

/**
 * Returns a day file with a forecast. `sameDayShare` is the share of the expected visits that arise on the day, as
 * emergency arrivals. `noShowRate` applies to the bookings.
 */
export function generateCampusDay({ seed = 1, bookings = 200, noShowRate = 0, sameDayShare = 0.15 } = {}) {
  const random = new Random(seed, 'campus day');
  const shares = Object.fromEntries(
    Object.entries(LANGUAGE_SHARES)
      .slice(0, bookings < 100 ? Math.max(3, Math.round(bookings / 8)) : undefined)
      .map(([language, share]) => [language, share * (0.8 + 0.4 * random.next())]),
  );
  const attendedCount = bookings * (1 - noShowRate);
  const arrivalCount = (attendedCount * sameDayShare) / (1 - sameDayShare);
  const splitByLanguage = (count) =>
    Object.entries(shares).map(([language, share]) => [language, (count * share) / sumValues(shares)]);
  const outpatients = Array.from({ length: bookings }, () => ({
    language: drawKey(random, shares),
    at: formatMinuteOfDay(60 * Number(drawKey(random, HOUR_WEIGHTS)) + drawElement(random, [0, 15, 30, 45])),
    place: drawKey(random, PLACE_WEIGHTS),
    remotePenaltyPerMinute: Number(drawKey(random, PENALTY_WEIGHTS)),
  }));
  const arrivalsPerHour = splitByLanguage((60 * arrivalCount) / (HORIZON.to - HORIZON.from));
  return {
    version: 1,
    date: '2027-01-12',
    horizon: { start: formatMinuteOfDay(HORIZON.from), end: formatMinuteOfDay(HORIZON.to), periodMinutes: 5 },
    blockStepMinutes: 30,
    waitCostPerHour: { outpatient: 90, emergency: 180 },
    unservedFactor: 2,
    remote: { pricePerMinute: 1.1, qualityPenaltyPerMinute: 1 },
    travelMinutes: {
      main: { main: 5, ed: 5, clinics: 10, north: 25 },
      ed: { ed: 5, clinics: 10, north: 25 },
      clinics: { clinics: 5, north: 25 },
      north: { north: 5 },
    },
    interpreters: splitByLanguage(attendedCount + arrivalCount).flatMap(([language, visitCount]) =>
      createInterpreters(random, language, visitCount),
    ),
    outpatients: outpatients
      .toSorted((left, right) => left.at.localeCompare(right.at))
      .map((booking, index) => ({ id: `O${index + 1}`, ...booking })),
    forecast: {
      emergencyPlace: 'ed',
      emergencyArrivalsPerHour: Object.fromEntries(arrivalsPerHour.map(([key, rate]) => [key, +rate.toFixed(3)])),
      outpatientMinutes: OUTPATIENT_MINUTES,
      emergencyMinutes: EMERGENCY_MINUTES,
      ...(noShowRate > 0 && { noShowRate }),
    },
  };
}

/**
 * Draws days as they happen, in the form of `playDay`'s `RealDay`, independently of the planner's own sampler. A listed
 * scenario of a day file cannot have no-shows, so `noShows` is present only if the forecast has a `noShowRate`.
 */
export function generateRealDays({ outpatients, forecast }, seed, count) {
  return Array.from({ length: count }, (_, index) => {
    const random = new Random(seed, 'real day', index);
    const drawMinutes = (distribution) => Math.max(5, Math.round(sample(distribution, random)));
    const emergencies = Object.entries(forecast.emergencyArrivalsPerHour).flatMap(([language, perHour]) => {
      const arrivals = [];
      for (let at = HORIZON.from; (at -= (60 / perHour) * Math.log(random.next())) < HORIZON.to;) {
        const id = `E-${language}-${arrivals.length + 1}`;
        arrivals.push({ id, language, at: formatMinuteOfDay(Math.floor(at)), minutes: drawMinutes(EMERGENCY_MINUTES) });
      }
      return arrivals;
    });
    const noShows = outpatients.filter(() => random.next() < (forecast.noShowRate ?? 0)).map(({ id }) => id);
    return {
      outpatientMinutes: Object.fromEntries(outpatients.map(({ id }) => [id, drawMinutes(OUTPATIENT_MINUTES)])),
      emergencies,
      ...(forecast.noShowRate > 0 && { noShows }),
    };
  });
}

if (import.meta.main) {
  const defaults = { seed: '1', bookings: '200', 'no-show-rate': '0', 'same-day-share': '0.15', scenarios: '0' };
  const options = Object.entries(defaults).map(([name, value]) => [name, { type: 'string', default: value }]);
  const { values } = parseArgs({ options: Object.fromEntries(options) });
  const [seed, bookings, noShowRate, sameDayShare, count] = Object.keys(defaults).map((name) => Number(values[name]));
  const day = generateCampusDay({ seed, bookings, noShowRate, sameDayShare });
  const scenarios = generateRealDays(day, seed, count).map(({ noShows, ...scenario }) => scenario);
  console.log(JSON.stringify({ ...day, ...(count > 0 && { scenarios }) }));
}
