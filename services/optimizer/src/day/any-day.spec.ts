import { fallbackPlan } from '#planning';
import { agencySchema, interpreterSchema, siteSchema, WEEKDAYS } from '#reference';
import {
  diffPlanAgainstOrders,
  getRemainingHorizon,
  isWorking,
  sumIntervalMinutes,
  buildNewOrderLine,
  findHireCandidates,
  toTimeInterval,
} from '#staffing';
import { Random } from '#statistics';
import { addDays, toInstant, addMinutes } from '#time';
import { createBooking, createForecast } from '../testing/small-hospital.js';
import { buildDayFile } from './day-file-builder.js';

const ZONE = 'America/Chicago';
/** An ordinary day, and those on which the clocks change. */
const DATES = ['2027-01-12', '2027-03-14', '2027-11-07'];
const HORIZONS = [
  { start: '00:00', end: '24:00', periodMinutes: 15 },
  { start: '00:00', end: '24:00', periodMinutes: 60 },
  { start: '07:10', end: '18:30', periodMinutes: 20 },
];

function generateDay(seed: number) {
  const random = new Random(seed);
  const pick = <Item>(...items: Item[]) => items[random.int(items.length)];
  const pickTime = () => `${String(random.int(24)).padStart(2, '0')}:${pick('00', '00', '30', '10', '47')}`;
  const pickHours = (from = pickTime(), to = pickTime()) =>
    from === to ? { from: '23:00', to: '07:30' } : { from, to };
  const buildWeek = (...shifts) => Object.fromEntries(WEEKDAYS.map((day) => [day, shifts]));
  const date = pick(...DATES);
  const site = siteSchema.parse({ id: 'main', name: 'Site', timeZone: ZONE, settings: { horizon: pick(...HORIZONS) } });
  const roster = Array.from({ length: 7 }, (_, index) =>
    interpreterSchema.parse({
      ...{ id: `p${index}`, name: `p${index}`, languages: [pick('es', 'so')] },
      weeklyHours: pick(null, null, {}, buildWeek(pickHours()), buildWeek(pickHours(), pickHours())),
      lunch: pick(null, {}, { at: pickTime() }),
      onCall: pick(null, null, null, {}, { weeklyHours: buildWeek(pickHours()) }),
      ...pick<object>(
        { employment: 'full-time', regularMinutes: 480, overtimePerHour: 45 },
        { employment: 'full-time', perHour: 30, overtimePerHour: 45 },
        { employment: 'part-time', fixedCost: 50, includedMinutes: 120, extraPerHour: 30 },
        { employment: 'part-time', perHour: 40, minimumMinutes: pick(null, 45, 120), agencyId: pick('agency', null) },
        { employment: 'part-time', perHour: 50, minimumMinutes: 120, callOutFee: 10 },
      ),
    }),
  );
  const terms = { rateCard: [{ perHour: 60 }], cancellation: pick(null, { hours: 24 }, { hours: 48, feeMinutes: 30 }) };
  const agencies = [agencySchema.parse({ id: 'agency', name: 'Agency', ...terms })];
  const now = addMinutes(toInstant(date, '00:00', ZONE), pick(-420, -420, random.int(1380)));
  const generateLines = (day: string) => {
    const ordering = { site, date: day, roster, agencies, now, hires: [] };
    for (let tries = 0; tries < 8; tries++) {
      const shifts = [toTimeInterval(day, pickHours(), ZONE)];
      const offer = sumIntervalMinutes(shifts) > 0 && pick(...findHireCandidates(ordering, pick('es', 'so'), shifts));
      const state = {
        status: pick('ordered', 'accepted', 'declined'),
        substitute: null,
        byHand: pick(false, false, true),
      };
      if (offer) ordering.hires.push({ ...buildNewOrderLine(ordering, offer, shifts), ...state });
    }
    return ordering.hires;
  };
  const lines = generateLines(date);
  const ids = [...new Set([...roster.map(({ id }) => id), ...lines.map(({ interpreterId }) => interpreterId)])];
  const [pinnedIn, pinnedOut] = [[ids[random.int(ids.length)]], [ids[random.int(ids.length)]]];
  return {
    ...{ site, date, now, roster, agencies, lines, hires: lines, horizon: getRemainingHorizon(site, date, now) },
    nightBefore: { hires: generateLines(addDays(date, -1)) },
    absences: [{ interpreterId: pick(...ids) }],
    callIns: pick([], [{ interpreterId: pick(...ids), ...toTimeInterval(date, pickHours(), ZONE) }]),
    evening: {
      status: pick('draft', 'ordered'),
      pinnedIn,
      pinnedOut,
      pinnedBlocks: pick({}, { [pinnedIn[0]]: pickHours() }),
    },
    plan: { date, team: null, blocks: {}, purpose: pick('cut-off', 'draft', 'review', 'replacement', 'replacement') },
    requests: Array.from({ length: 4 }, () => ({
      ...createBooking({ language: pick('es', 'so') }),
      startsAt: toInstant(date, pickTime(), ZONE),
    })),
    forecast: { ...createForecast(date), outpatientMinutesByBookedLength: {} },
  };
}

it('gives a day file for any roster, order and hour, whose plan can be ordered as it stands', () => {
  const faults: string[] = [];
  for (let seed = 1; seed <= 40; seed++) {
    const day = generateDay(seed);
    try {
      const { dayFile, blocks } = buildDayFile(day);
      const { unavailable, moved, ended } = diffPlanAgainstOrders(
        { dayFile, blocks, result: fallbackPlan(dayFile) },
        day,
      );
      expect(unavailable.map((id) => dayFile.interpreters.find((interpreter) => interpreter.id === id))).toEqual([]);
      const unsettled = [...moved, ...ended.filter(({ reason }) => reason === 'not-needed')].map(({ line }) => line);
      const isKept = ({ interpreterId: id, byHand }) =>
        day.plan.purpose === 'replacement' || (byHand && !day.evening.pinnedOut.includes(id) && !(id in blocks));
      expect(unsettled.filter(isWorking).filter(isKept)).toEqual([]);
    } catch (error) {
      faults.push(`seed ${seed}: ${error.message.slice(0, 400)}`);
    }
  }
  expect(faults).toEqual([]);
});
