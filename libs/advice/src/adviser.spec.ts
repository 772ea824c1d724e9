import { generateSyntheticSessions } from '#forecast';
import { interpreterSchema, siteSchema, WEEKDAYS } from '#reference';
import { Random } from '#statistics';
import { addDays } from '#time';
import { computeAdvice, buildAdviceSummary, renderAdvice } from './index.js';
import { buildPastDays } from './past-days.js';
import { applyAssumptions } from './assumptions.js';
import { estimateAnnualTotal, WEEKS_PER_YEAR } from './annual-estimate.js';
import { CalibratedEstimator } from './calibrated-estimator.js';
import { findLostCover } from './staff-cover.js';

const createHourMask = (first, end) => Array.from({ length: 24 }, (_, hour) => Number(first <= hour && hour < end));
const WEEKDAYS_ONLY = [0, 1, 1, 1, 1, 1, 0];

function createSessions(language, perDay, hours, changes = {}) {
  const minutes = { distribution: 'lognormal' as const, mean: 45, sd: 12 };
  const rules = {
    from: '2026-03-02',
    days: 28,
    perDay: { [language]: perDay },
    hours,
    weekdays: WEEKDAYS_ONLY,
    minutes,
    class: 'outpatient' as const,
  };
  return generateSyntheticSessions({ ...rules, ...changes }, perDay).map((session, index) => ({
    ...session,
    minute: (index * 15) % 60,
  }));
}

function createStaffInterpreter(id, language, from, to, terms = {}) {
  const weeklyHours = Object.fromEntries(WEEKDAYS.slice(0, 5).map((day) => [day, [{ from, to }]]));
  return {
    id,
    languages: [language],
    employment: 'full-time',
    perHour: 30,
    overtimePerHour: 45,
    weeklyHours,
    ...terms,
  };
}
const createHourlyInterpreter = (id, language) => ({
  id,
  languages: [language],
  employment: 'part-time',
  perHour: 70,
  minimumMinutes: 120,
});

function createAdviceInput(sessions, roster, changes = {}) {
  return {
    site: siteSchema.parse({ id: 'main', name: 'Test', timeZone: 'America/Chicago' }),
    roster: roster.map((person) => interpreterSchema.parse({ name: person.id, ...person })),
    ...{
      sessions,
      cancelled: [],
      agencies: [],
      notes: [],
      hasHours: false,
      hasClasses: true,
      isCallLog: false,
      staffPerHour: 38,
    },
    ...changes,
  };
}

describe('advice', () => {
  const spanish = createSessions('es', 4, createHourMask(8, 16));
  const somaliEvenings = createSessions('so', 9, createHourMask(16, 22));

  it('finds a planted shortage, in its language and hours', async () => {
    const advice = await computeAdvice(
      createAdviceInput(
        [...spanish, ...somaliEvenings],
        [createStaffInterpreter('es1', 'es', '08:00', '17:00'), createHourlyInterpreter('so1', 'so')],
      ),
    );
    expect(new Set(advice.positions.map(({ language }) => language))).toEqual(new Set(['so']));
    const [{ weeklyHours, yearlySaving, yearlyMoneySaving, interval90 }] = advice.positions;
    expect(Object.keys(weeklyHours)).toEqual(WEEKDAYS.slice(0, 5));
    expect(weeklyHours.mon[0].from >= '15:00' && weeklyHours.mon[0].to <= '23:00').toBe(true);
    expect([interval90[0] > 0, interval90[0] < yearlySaving, yearlySaving < interval90[1]]).toEqual([true, true, true]);
    expect(yearlyMoneySaving).toBeGreaterThan(0);
    expect(yearlyMoneySaving).toBeLessThan(advice.byLanguage.find(({ language }) => language === 'so').dragoman.paid);
  });

  it('tells a well-staffed hospital to employ nobody, whichever way it pays', async () => {
    const bySession = { perHour: null, regularMinutes: 480 };
    const byFee = {
      ...createHourlyInterpreter('es3', 'es'),
      perHour: null,
      fixedCost: 150,
      includedMinutes: 120,
      extraPerHour: 70,
    };
    const roster = [
      createStaffInterpreter('es1', 'es', '08:00', '17:00', bySession),
      byFee,
      createStaffInterpreter('so1', 'so', '16:00', '23:00'),
      createStaffInterpreter('so2', 'so', '16:00', '23:00'),
    ];
    const advice = await computeAdvice(createAdviceInput([...spanish, ...somaliEvenings], roster));
    expect([advice.positions, advice.shiftChanges]).toEqual([[], []]);
    expect(buildAdviceSummary(advice).answers[1].headline).toBe('Employ nobody new');
  });

  it('moves a shift to where the patients are', async () => {
    const {
      shiftChanges: [change],
    } = await computeAdvice(createAdviceInput(somaliEvenings, [createStaffInterpreter('so1', 'so', '07:00', '14:00')]));
    expect(change.lostCover).toEqual([{ language: 'so', hours: 'Mon-Fri 07:00-14:00', isNight: false }]);
    expect(change).toMatchObject({ interpreterId: 'so1', shift: expect.stringMatching(/^Mon-Fri 1[56]:00-2[23]:00$/) });
  });

  it('prices calls as the log does, says plainly that nothing was saved, and keeps names as text', async () => {
    const calls = createSessions('so', 3, createHourMask(8, 16), { days: 10, weekdays: undefined }).map((call) => ({
      ...call,
      minutes: 10,
      mode: 'phone',
      charge: 8,
    }));
    const advice = await computeAdvice(
      createAdviceInput([...calls, { ...calls.at(-1), language: '<b>' }], [], { cancelled: [calls.at(-1)] }),
    );
    expect(advice.replay.remoteOnly).toMatchObject({ paid: advice.reallyPaid.value, inPersonShare: 0 });
    expect(advice.byMonth).toMatchObject([{ reallyPaid: 8 * advice.period.sessions }]);
    const page = renderAdvice(advice, '<i>');
    expect(page).toMatch(/made no saving[^]*too short to say whom to employ[^]*\$0\.80 a minute/);
    expect(page).not.toMatch(/<b><\/|for <i>|<script|https?:/);
  });

  it('says that night cover ends when it moves the only night shift', async () => {
    const nightStaff = createStaffInterpreter('so1', 'so', '23:00', '07:00');
    const advice = await computeAdvice(createAdviceInput(somaliEvenings, [nightStaff]));
    expect(buildAdviceSummary(advice).answers.at(-1)).toMatchObject({
      tone: 'warning',
      headline: expect.stringMatching(/but night cover in Somali ends$/),
      detail: expect.stringMatching(
        /^Night cover ends: no Somali staff interpreter would be on shift Mon-Fri 23:00-07:00/,
      ),
    });

    const dayStaff = createStaffInterpreter('so1', 'so', '08:00', '16:00');
    const findWithColleague = (language) =>
      findLostCover(
        0,
        [
          [nightStaff, { ...nightStaff, languages: [language] }],
          [dayStaff, { ...nightStaff, languages: [language] }],
        ] as never,
        { start: '00:00', end: '24:00', periodMinutes: 5 },
      );
    expect(findWithColleague('so')).toEqual([]);
    expect(findWithColleague('es')).toMatchObject([{ language: 'so', isNight: true }]);
  });

  it('compares only rows that have a charge, and does not credit the order with what it assumes of staff', async () => {
    const calls = createSessions('so', 3, createHourMask(9, 15), { days: 14 }).map((call, index) => ({
      ...call,
      minutes: 10,
      mode: index % 4 ? 'phone' : 'in-person',
      charge: index % 4 ? 8 : null,
    }));
    const chargedCount = calls.filter(({ charge }) => charge).length;
    const unstaffed = await computeAdvice(createAdviceInput(calls, []));
    expect(unstaffed.log).toMatchObject({
      sessions: calls.length,
      chargedSessions: chargedCount,
      charges: 8 * chargedCount,
    });
    expect(unstaffed.replay.dragoman.paid).toBeGreaterThan(unstaffed.reallyPaid.value);
    expect(unstaffed.savings.reallyPaid).toEqual({ value: 0, interval90: [0, 0] });

    const staffed = await computeAdvice(
      createAdviceInput(calls, [createStaffInterpreter('so1', 'so', '08:00', '17:00')]),
    );
    expect(staffed.savings.remoteOnly.value).toBe(0);
    expect(staffed.charges.assumedOfStaff.value).toBeGreaterThan(0.8 * staffed.charges.logged);
    const absence = staffed.sensitivity.inputs.find(({ id }) => id === 'staffAbsence');
    expect(absence.variations[0].savings.assumedOfStaff).toBeLessThan(staffed.charges.assumedOfStaff.value);
    const [order, charges] = buildAdviceSummary(staffed).answers;
    expect(order.headline).toBe('The evening order would have made no saving');
    expect(order.detail).toContain(`were: ${calls.length - chargedCount} of ${calls.length} sessions`);
    expect(charges.headline).toMatch(/an assumption, not a saving/);
  });

  it('leads with the missing input that decides the answer, until the settings give it', async () => {
    const sessions = createSessions('so', 6, createHourMask(9, 13), { days: 14 });
    const input = createAdviceInput(sessions, [{ ...createHourlyInterpreter('so1', 'so'), perHour: 55 }]);
    const advice = await computeAdvice(input);
    const { low, high, decidingInput } = advice.sensitivity.ranges.eveningOrder;
    expect([low < 0, high > 0, decidingInput]).toEqual([true, true, 'remotePrice']);
    expect(buildAdviceSummary(advice).answers[0].headline).toMatch(/depends on the price of a phone or video minute/);

    const settings = { remote: { pricePerMinute: 2, qualityPenaltyPerMinute: 1 } };
    const priced = await computeAdvice({ ...input, site: siteSchema.parse({ ...input.site, settings }) });
    expect(priced.sensitivity.inputs.map(({ id }) => id)).toEqual(['waitCost', 'travel', 'bookedAhead']);
    expect(buildAdviceSummary(priced).answers[0].headline).toMatch(/would have saved \$[\d,]+ to \$[\d,]+ a year/);
  });

  it('counts travel between the facilities of the log', async () => {
    const sessions = createSessions('es', 8, createHourMask(8, 16), { days: 7 });
    const computeInPersonShare = async (facilities) => {
      const located = sessions.map((session, index) => ({
        ...session,
        facility: facilities[index % facilities.length],
      }));
      const { replay } = await computeAdvice(
        createAdviceInput(located, [createStaffInterpreter('es1', 'es', '08:00', '17:00')]),
      );
      return replay.remoteOnly.inPersonShare;
    };
    expect(await computeInPersonShare(['Main', 'East', 'West'])).toBeLessThan(
      await computeInPersonShare(['Main', 'MAIN']),
    );

    const settings = { places: [{ id: 'east', name: 'East' }] };
    const located = ['Main', 'east', 'Main'].map((facility) => ({ ...sessions[0], facility }));
    const site = siteSchema.parse({ id: 'main', name: 'Test', timeZone: 'UTC', settings });
    const { places } = applyAssumptions(createAdviceInput(located, [], { site })).site.settings;
    expect(places.map(({ name }) => name)).toEqual(['East', 'Main']);
  });

  it('takes counts from the log, and scales sampled costs to them', async () => {
    const sessions = createSessions('ko', 2, createHourMask(8, 16), { days: 120, weekdays: undefined }).map(
      (session) => ({ ...session, minutes: 10 }),
    );
    const advice = await computeAdvice(createAdviceInput([...sessions, { ...sessions[0], language: 'ru' }], []), {
      effort: 0.001,
    });
    const [korean, russian] = advice.byLanguage;
    expect(advice.period).toMatchObject({ replayedDays: 14, days: 113 });
    expect([korean.log.sessions, russian.log.sessions, russian.isReplayed]).toEqual([sessions.length, 1, false]);
    expect(korean.dragoman.paid / korean.sessions).toBeCloseTo(12.5, 1);
    expect(advice.replay.dragoman.paid).toBe(korean.dragoman.paid);
    expect(advice.byMonth.reduce((total, month) => total + month.sessions, 0)).toBe(advice.period.sessions);
  });

  it('forecasts each day from earlier days only', () => {
    const arrivals = createSessions('es', 5, createHourMask(0, 24), { class: 'emergency', weekdays: undefined });
    const getForecastsByDate = (sessions) => {
      const input = createAdviceInput(sessions, []);
      return new Map(
        buildPastDays(input, applyAssumptions(input).site, { seed: 1 }).days.map(({ date, forecast }) => [
          date,
          forecast,
        ]),
      );
    };
    const surge = Array(50).fill({ ...arrivals[0], date: '2026-03-20' });
    const [baselineForecasts, surgeForecasts] = [
      getForecastsByDate(arrivals),
      getForecastsByDate([...arrivals, ...surge]),
    ];
    expect(surgeForecasts.get('2026-03-20')).toEqual(baselineForecasts.get('2026-03-20'));
    expect(surgeForecasts.get('2026-03-21')).not.toEqual(baselineForecasts.get('2026-03-21'));
  });
});

describe('a 90% interval', () => {
  const TRIAL_COUNT = 400;
  const MEAN_DAILY_COUNT = 30;
  const dates = Array.from({ length: 140 }, (_, day) => addDays('2026-03-02', day));

  /** `weeklySpread` is the half-width of a uniform factor that the days of one week share. */
  function generateDays(random, weekCount, weeklySpread) {
    const factors = Array.from({ length: weekCount }, () => 1 + weeklySpread * (2 * random.next() - 1));
    return dates.slice(0, 7 * weekCount).map((date, index) => {
      const count = MEAN_DAILY_COUNT * factors[Math.floor(index / 7)] * (0.7 + 0.6 * random.next());
      return { date, count, cost: count * (0.8 + 0.4 * random.next()) };
    });
  }

  function measureCoverage(estimate) {
    const expected = 7 * MEAN_DAILY_COUNT * WEEKS_PER_YEAR;
    const intervals = Array.from(
      { length: TRIAL_COUNT },
      (_, seed) => estimate(new Random(seed, 'coverage')).interval90,
    );
    return intervals.filter(([low, high]) => low <= expected && expected <= high).length / TRIAL_COUNT;
  }

  it.each([
    [2, 0],
    [3, 0],
    [7, 0],
    [7, 0.25],
  ])('covers the true total of %d weeks whose demand varies by %d', (weekCount, weeklySpread) => {
    const coverage = measureCoverage((random) => {
      const days = generateDays(random, weekCount, weeklySpread);
      return estimateAnnualTotal(
        days,
        days.map(({ cost }) => cost),
      );
    });
    expect(Math.abs(coverage - 0.9)).toBeLessThan(0.05);
  });

  it('covers the true total when a quarter of the log is replayed', () => {
    const coverage = measureCoverage((random) => {
      const days = generateDays(random, 20, 0.25);
      const sample = days.filter((_, index) => Math.floor(index / 7) % 4 === 0);
      return new CalibratedEstimator(sample, days, ['es'], ({ count }) => count).estimateTotal(({ cost }) => cost);
    });
    expect(Math.abs(coverage - 0.9)).toBeLessThan(0.05);
  });
});
