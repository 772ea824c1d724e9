import { roundToCents } from '#format';
import { evaluateDay, parseDayFile, getPayTerms } from '#planning';
import { agencySchema, interpreterSchema, siteSchema } from '#reference';
import {
  buildDayInterpreters,
  buildLineMove,
  buildNewOrderLine,
  calculatePay,
  findHireCandidate,
  getCancellationFee,
  getVendorPrice,
  priceVendorsForDay,
  toTimeInterval,
} from '#staffing';
import { Random } from '#statistics';
import { addDays, formatMinuteOfDay, toInstant } from '#time';
import { calculateCharges, getBookedPrice } from './charges.js';

const ZONE = 'America/Chicago';
const [FRIDAY, SATURDAY, HOLIDAY, TUESDAY] = ['2027-01-15', '2027-01-16', '2027-01-18', '2027-01-19'];
const HORIZON = { start: '00:00', end: '24:00', periodMinutes: 30 };
const NOW = new Date('2027-01-01T00:00:00Z');
const PREMIUMS = {
  evening: { from: '18:00', to: '07:00', amount: 10 },
  weekend: { percent: 25 },
  holiday: { percent: 100 },
};

const createSite = (settings = {}) =>
  siteSchema.parse({
    id: 'main',
    name: 'Site',
    timeZone: ZONE,
    settings: { horizon: HORIZON, holidays: [HOLIDAY], ...settings },
  });
const createPool = (date, person, agency = {}) => ({
  site: createSite(),
  date,
  now: NOW,
  hires: [],
  roster: person
    ? [interpreterSchema.parse({ id: 'ana', name: 'Ana', languages: ['es'], employment: 'part-time', ...person })]
    : [],
  agencies: [agencySchema.parse({ id: 'agency', name: 'Agency', ...agency })],
});
const parseHours = (date, hours) => [toTimeInterval(date, { from: hours.slice(0, 5), to: hours.slice(6) }, ZONE)];

function orderLine(pool, hours, id = 'ana') {
  const line = buildNewOrderLine(pool, findHireCandidate(pool, id), parseHours(pool.date, hours));
  return {
    ...line,
    ...{ id: 'line', date: pool.date, number: 1, orderReference: 'A', interpreterName: line.name },
    ...{ status: 'accepted' as const, substitute: null, replacesLineId: null, endedAt: null, cancellationFee: 0 },
  };
}

describe('rate schedules', () => {
  const HOURLY = { perHour: 60, minimumMinutes: 120, billingIncrementMinutes: 15, premiums: PREMIUMS };

  it.each([
    ['a weekday', FRIDAY, '09:00-12:00', 180],
    ['a block that runs into the evening', FRIDAY, '16:00-20:00', 260],
    ['a night that runs into the weekend', FRIDAY, '22:00-02:00', 2 * 70 + 2 * 75],
    ['the highest premium only', SATURDAY, '17:00-19:00', 150],
    ['a minimum at the rate of the block', SATURDAY, '09:00-10:00', 150],
    ['a minimum that ends before the evening', FRIDAY, '17:00-18:00', 120],
    ['a holiday', HOLIDAY, '09:00-11:00', 240],
  ])('prices %s', (_, date, hours, expected) => {
    expect(getBookedPrice(orderLine(createPool(date, HOURLY), hours))).toBe(expected);
  });

  it('pays an overrun at the premium of its own time, rounded up to the increment', () => {
    const { terms, shifts } = orderLine(createPool(FRIDAY, HOURLY), '15:00-18:00');
    const duty = {
      terms: { employment: 'part-time' as const, ...terms },
      windows: shifts,
      extraHours: [],
      onCall: null,
    };
    expect(calculatePay(duty, parseHours(FRIDAY, '17:30-18:20'))).toMatchObject({ fee: 180, extraCost: 35 });
  });

  it("pays travel once, from the agency's terms, and not for a cancelled line", () => {
    const agency = { travelPay: { minutes: 30, miles: 20, perMile: 0.7 }, cancellation: { hours: 24 } };
    const line = orderLine(createPool(FRIDAY, { perHour: 60 }, agency), '09:00-11:00');
    expect(line.terms).toMatchObject({ fixedCost: 164, travelFee: 44 });
    expect(getCancellationFee(line, toInstant(FRIDAY, '08:00', ZONE))).toBe(120);
  });

  it('applies a change from its start date, and keeps the ordered rates when a block moves', () => {
    const rateChanges = [
      { startsOn: TUESDAY, perHour: 80 },
      { startsOn: SATURDAY, perHour: 70, premiums: {} },
    ];
    const getPrice = (date) => getBookedPrice(orderLine(createPool(date, { ...HOURLY, rateChanges }), '18:00-20:00'));
    expect([FRIDAY, SATURDAY, TUESDAY].map(getPrice)).toEqual([140, 140, 160]);
    const stored = JSON.parse(JSON.stringify(orderLine(createPool(FRIDAY, HOURLY), '09:00-11:00')));
    expect(buildLineMove(stored, parseHours(FRIDAY, '17:00-19:00'), NOW).terms).toMatchObject({
      fixedCost: 130,
      premiumCost: 10,
    });
  });

  it('raises a flat fee and its extra time by the premium of the shift', () => {
    const flatFee = {
      fixedCost: 200,
      includedMinutes: 240,
      extraPerHour: 40,
      premiums: PREMIUMS,
      travelPay: { minutes: 30 },
    };
    expect(orderLine(createPool(SATURDAY, flatFee), '00:00-24:00').terms).toMatchObject({
      fixedCost: 270,
      extraPerHour: 50,
    });
  });

  it('adds no key to the terms of someone without a schedule', () => {
    expect(Object.keys(orderLine(createPool(HOLIDAY, { perHour: 60 }), '18:00-20:00').terms).join()).not.toMatch(
      /premium|travel/,
    );
  });

  it("prices a vendor's call by its start, and a day by its demand", () => {
    const premiums = { evening: { from: '18:00', to: '07:00', percent: 50 }, holiday: { amount: 2 } };
    const rateChanges = [{ startsOn: TUESDAY, pricePerMinute: 2 }];
    const site = createSite({
      vendors: [{ id: 'line', name: 'Line', mode: 'phone', pricePerMinute: 1, premiums, rateChanges }],
    });
    const starts = [
      [FRIDAY, '17:59'],
      [FRIDAY, '18:00'],
      [HOLIDAY, '19:00'],
      [TUESDAY, '06:00'],
      [TUESDAY, '07:00'],
    ];
    const prices = starts.map(([date, time]) =>
      getVendorPrice(site, site.settings.vendors[0], toInstant(date, time, ZONE)),
    );
    expect(prices).toEqual([1, 1.5, 3, 3, 2]);
    const demand = Array.from({ length: 24 }, (_, hour) => ({ 9: 3, 20: 1 })[hour] ?? 0);
    expect(priceVendorsForDay(site, FRIDAY, () => demand).settings.vendors[0].pricePerMinute).toBe(1.125);
  });

  it('gives the plan, the order and the invoice the same price for a block that is worked as ordered', async () => {
    const random = new Random(31);
    const draw = (count) => Math.floor(random.next() * count);
    const drawDollars = (limit) => draw(100 * limit) / 100;
    const drawOptional = (value) => (draw(3) > 0 ? value : undefined);
    const drawPremium = () => ({ percent: draw(2) * draw(101), amount: draw(2) * drawDollars(20) });
    for (let index = 0; index < 200; index++) {
      const date = addDays(FRIDAY, draw(7));
      const evening = { from: formatMinuteOfDay(960 + draw(300)), to: formatMinuteOfDay(draw(540)), ...drawPremium() };
      const supplements = {
        premiums: drawOptional({
          evening: drawOptional(evening),
          weekend: drawOptional(drawPremium()),
          holiday: drawPremium(),
        }),
        travelPay: drawOptional({ minutes: draw(61), miles: draw(50), perMile: 0.725 }),
      };
      const rates = {
        perHour: 30 + drawDollars(70),
        callOutFee: draw(2) * drawDollars(40),
        minimumMinutes: 30 * draw(5),
        billingIncrementMinutes: [null, 15, 30][draw(3)],
        rateChanges: [{ startsOn: addDays(FRIDAY, draw(7)), perHour: 30 + drawDollars(70) }],
      };
      const isRateCard = draw(2) === 0;
      const id = isRateCard ? 'agency:es:1' : 'ana';
      const pool = isRateCard
        ? createPool(date, null, { ...supplements, rateCard: [rates] })
        : createPool(date, { ...rates, ...supplements, agencyId: null });
      const start = 30 * draw(44);
      const block = {
        from: formatMinuteOfDay(start),
        to: formatMinuteOfDay(Math.min(1440, start + 120 + 30 * draw(14))),
      };
      const line = orderLine(pool, `${block.from}-${block.to}`, id);

      const demand = { horizon: HORIZON, inpatients: [], outpatients: [{ id: 'O1', language: 'es', at: block.from }] };
      const statePay = async (hires) => {
        const person = buildDayInterpreters({ ...pool, hires }, demand).find((candidate) => candidate.id === id);
        const scenarios = [{ outpatientMinutes: { O1: 60 }, emergencies: [] }];
        const input = {
          version: 1,
          date,
          unservedFactor: 2,
          waitCostPerHour: { outpatient: 45, emergency: 90 },
          ...demand,
          scenarios,
        };
        const file = parseDayFile(JSON.parse(JSON.stringify({ ...input, interpreters: [person] })), 'day');
        const { live } = await evaluateDay(file, [`${id}@${block.from}-${block.to}`], { dispatch: 'plain' });
        return [live.money.paid, getPayTerms(file, file.interpreters[0], block).fixedCost].map(roundToCents);
      };
      const [charge] = calculateCharges([line], []);
      const prices = [...(await statePay([])), ...(await statePay([line])), charge.total];
      expect({ index, prices }).toEqual({ index, prices: prices.map(() => getBookedPrice(line)) });
    }
  });
});
