import { Random } from '#statistics';
import { formatMinuteOfDay } from '#time';
import { parseDayFile } from '../problem/day-file/day-file-parser.js';
import { PeriodModel } from '../offline/period/period-day.js';
import { buildProblem, sampleScenarios } from '../problem/index.js';

const LANGUAGES = ['es', 'so', 'hmn'];
const START = 8 * 60;

/** A synthetic day with listed scenarios, which uses every part of the model at some seed. */
export function createRandomDayFile(seed: number, size = { interpreters: 5, patients: 7, periods: 10 }) {
  const random = new Random(seed, 'day');
  const drawInteger = (min: number, max: number) => min + random.int(max - min + 1);
  const drawBoolean = (probability: number) => random.next() < probability;
  const pick = <Item>(items: Item[]) => items[random.int(items.length)];
  // Round rates make ties, and others make fractions. Both have broken solvers.
  const isRound = drawBoolean(0.4);
  const drawDollars = (min: number, max: number) =>
    isRound ? 15 * drawInteger(min / 15, max / 15) : drawInteger(min * 100, max * 100) / 100;
  const periodMinutes = pick([10, 15, 20, 25]);
  const periods = drawInteger(Math.ceil(size.periods / 2), size.periods);
  const minutes = periods * periodMinutes;
  const languages = LANGUAGES.slice(0, drawInteger(1, 3));
  const drawWindow = () => {
    const from = random.int(minutes - 1);
    return { from: formatMinuteOfDay(START + from), to: formatMinuteOfDay(START + drawInteger(from + 1, minutes)) };
  };
  const drawPatient = (id: string) => ({
    id,
    language: pick(languages),
    ...(drawBoolean(0.1) && { requires: pick([{ gender: 'female' }, { credential: 'CMI' }]) }),
    ...(drawBoolean(0.3) && { inPersonOnly: true }),
  });
  const drawTime = () => formatMinuteOfDay(START + random.int(Math.ceil(minutes * 0.8)));
  const drawLength = () => drawInteger(periodMinutes / 5, Math.ceil(minutes * 0.5));
  const createItems = <Item>(count: number, make: (name: number) => Item) =>
    Array.from({ length: count }, (_, index) => make(index + 1));

  const interpreters = createItems(drawInteger(Math.floor(size.interpreters / 2), size.interpreters), (name) => ({
    id: `I-${name}`,
    languages: [...new Set([pick(languages), ...(drawBoolean(0.4) ? [pick(languages)] : [])])],
    ...(drawBoolean(0.3) && { available: createItems(drawInteger(1, 2), drawWindow) }),
    ...(drawBoolean(0.5) && { gender: 'female' }),
    ...(drawBoolean(0.5) && { credentials: ['CMI'] }),
    ...(drawBoolean(0.35)
      ? { employment: 'full-time', regularMinutes: drawInteger(0, minutes), overtimePerHour: drawDollars(15, 60) }
      : {
          employment: 'part-time',
          fixedCost: drawDollars(0, 45),
          includedMinutes: drawInteger(0, Math.floor(minutes / 2)),
          extraPerHour: drawDollars(0, 45),
          ...(drawBoolean(0.3) && { billingIncrementMinutes: pick([15, 30, 60]) }),
          ...(drawBoolean(0.2) && { minimumMinutes: 60 }),
        }),
  }));
  const outpatients = createItems(drawInteger(0, Math.floor(size.patients / 2)), (name) => ({
    ...drawPatient(`out-${name}`),
    at: drawTime(),
  }));
  const timed = createItems(drawInteger(0, 1), (name) => ({
    ...drawPatient(`timed-${name}`),
    at: drawTime(),
    minutes: drawLength(),
  }));
  const wholeDay = createItems(drawBoolean(0.4) ? drawInteger(1, 3) : 0, (name) => drawPatient(`whole-${name}`));
  const slack = size.patients - outpatients.length - timed.length;
  return {
    version: 1,
    date: '2027-01-12',
    horizon: { start: formatMinuteOfDay(START), end: formatMinuteOfDay(START + minutes), periodMinutes },
    waitCostPerHour: {
      outpatient: drawDollars(0, 60),
      emergency: drawDollars(45, 120),
      inpatient: drawDollars(15, 60),
    },
    unservedFactor: pick([1.01, 1.25, 2, 3.5]),
    ...(drawBoolean(0.25) && { remote: { pricePerMinute: drawInteger(50, 300) / 100, qualityPenaltyPerMinute: 0.2 } }),
    interpreters,
    inpatients: [...timed, ...wholeDay],
    outpatients,
    scenarios: createItems(drawInteger(1, 3), () => ({
      outpatientMinutes: Object.fromEntries(outpatients.map(({ id }) => [id, drawLength()])),
      emergencies: createItems(drawInteger(Math.floor(slack / 2), slack), (name) => ({
        ...drawPatient(`ed-${name}`),
        at: drawTime(),
        minutes: drawLength(),
      })),
    })),
  };
}

/** The period solver's input for a day file, with its listed scenarios and a function that samples others. */
export function buildPeriodModel(json: unknown) {
  const { problem, listed = [] } = buildProblem(parseDayFile(json));
  const model = new PeriodModel(problem, listed);
  const drawScenarios = (seed: number, stream: string, count: number) =>
    sampleScenarios(problem, seed, stream, count).map((visits) => model.toScenario(visits));
  return { problem, day: model.day, scenarios: listed.map((visits) => model.toScenario(visits)), drawScenarios };
}

export function createRandomPeriodDay(...parameters: Parameters<typeof createRandomDayFile>) {
  return buildPeriodModel(createRandomDayFile(...parameters));
}
