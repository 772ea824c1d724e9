import { deserialize, serialize } from 'node:v8';
import { evaluateDay, fallbackPlan, planDay } from '../index.js';
import {
  createDay,
  readExampleDay,
  createForecast,
  createFullTimer,
  createSingleScenario,
  createPartTimer,
} from '../testing/day-samples.js';

const QUICK = { samples: 5, replications: 2, validation: 40 };
const somali = createDay({
  interpreters: [
    createFullTimer('F', ['so']),
    createPartTimer('cheap', ['so'], { fixedCost: 20 }),
    createPartTimer('dear', ['so'], { fixedCost: 150 }),
  ],
  forecast: createForecast({ so: 0.4 }),
});
const listWarningCodes = ({ warnings }) =>
  warnings.map(({ severity, code, language }) => [severity, code, language].join(' ').trim());

describe('planDay on listed scenarios', () => {
  const optimum = readExampleDay('optima')['paper-s2'].objective;

  it('proves the optimum, samples nothing, and explains it in figures that evaluateDay confirms', async () => {
    const day = readExampleDay('paper-s2');
    const plan = await planDay(day, { explain: true, schedules: true });
    expect(plan).toMatchObject({
      proven: true,
      objective: expect.closeTo(optimum),
      lowerBound: expect.closeTo(optimum),
    });
    expect([plan.live, plan.bounds, plan.schedules.length]).toEqual([undefined, undefined, 2]);
    const [{ interpreter, costChange }] = plan.reasons;
    const without = await evaluateDay(
      day,
      plan.hires.filter((id) => id !== interpreter),
    );
    expect(costChange).toBeCloseTo(without.objective - optimum);
    expect(Math.min(...plan.leftOut.map((reason) => reason.costChange))).toBeGreaterThanOrEqual(0);
  });

  it.each(['tabu', 'evp'])('gives %s a valid lower bound', async (method) => {
    const plan = await planDay(readExampleDay('paper-s2'), { method });
    expect(plan.lowerBound).toBeLessThanOrEqual(optimum + 0.01);
    expect(plan.objective).toBeGreaterThanOrEqual(optimum - 0.01);
    expect(plan.proven).toBe(plan.objective < optimum + 0.01);
  });

  it('splits the cost into its parts', async () => {
    const day = createDay({
      interpreters: [createFullTimer('F', ['es'], { regularMinutes: 60 }), createPartTimer('P', ['so'])],
      remote: { pricePerMinute: 10, languages: ['ru'] },
      scenarios: createSingleScenario(
        ['es', '08:00', 40],
        ['es', '08:20', 60],
        ['so', '08:00', 200],
        ['ru', '08:00', 20],
        ['vi', '15:40', 20],
      ),
    });
    const plan = await planDay(day);
    expect(plan.hindsight.parts).toEqual({ fixed: 50, waiting: 30 + 720, overtime: 30, extraTime: 20, remote: 200 });
    expect(plan.hindsight.byClass.emergency).toMatchObject({
      patients: 5,
      served: 0.8,
      remote: 0.2,
      meanWaitMinutes: 5,
    });
    expect(listWarningCodes(plan)).toEqual(['critical no-interpreter vi', 'warning remote-only ru']);
  });
});

describe('planDay on a forecast', () => {
  it.each(['auto', 'saa', 'tabu', 'evp', 'mip'])('%s reports figures that evaluateDay reproduces', async (method) => {
    const plan = await planDay(somali, { ...QUICK, method });
    expect(plan.hires).toEqual(method === 'evp' ? [] : ['cheap']);
    expect(plan.bounds.gap).toBeCloseTo(plan.bounds.upper - plan.bounds.lower);
    expect(plan.objective).toBeCloseTo((await evaluateDay(somali, plan.hires, QUICK)).objective);
    expect(plan.live).toEqual((await evaluateDay(somali, plan.hires, { ...QUICK, dispatch: plan.live.dispatch })).live);
    expect(JSON.parse(JSON.stringify(plan))).toEqual(plan);
  });

  it('says why, and what it saves over the mean day', async () => {
    const plan = await planDay(somali, QUICK);
    expect(plan.reasons).toMatchObject([
      { interpreter: 'cheap', text: expect.stringMatching(/^Without cheap .* more/) },
    ]);
    expect(plan.leftOut).toMatchObject([
      { interpreter: 'dear', text: expect.stringMatching(/\$150\.00 and save only/) },
    ]);
    expect(plan.evp.saving).toBeGreaterThan(10);
  });

  it('gives the same plan with any number of threads', async () => {
    const runner = { threads: 4, run: async (task, input) => task.run(deserialize(serialize(input))) };
    expect(await planDay(somali, QUICK, { runner })).toEqual(await planDay(somali, QUICK));
  });

  it('honours pins, and an option overrides the file', async () => {
    const pinned = {
      ...somali,
      interpreters: somali.interpreters.map((person) => (person.id === 'cheap' ? { ...person, pin: 'out' } : person)),
    };
    const plan = await planDay(pinned, { ...QUICK, pinIn: ['DEAR'] });
    expect(plan).toMatchObject({ hires: ['dear'], reasons: [{ pinned: true }], leftOut: [] });
    expect(plan.reasons[0].text).not.toMatch(/pinned/i);
    expect(fallbackPlan(pinned, { pinIn: ['cheap'] }).hires).toEqual(['cheap']);
  });

  it('hires for a service target and says what that costs', async () => {
    const plan = await planDay(
      { ...somali, serviceTargets: { emergency: { share: 0.97, withinMinutes: 0 } } },
      { ...QUICK, validation: 150 },
    );
    expect(plan).toMatchObject({
      hires: ['cheap', 'dear'],
      targets: [{ met: true }],
      targetCost: { extraHires: ['dear'] },
    });
    expect(plan.targetCost.cost).toBeGreaterThan(100);
    expect(plan.reasons[1].text).toContain('This shift is needed for a service target');
  });

  it('warns of a target that the roster cannot meet, and of a language with nobody', async () => {
    const day = {
      ...somali,
      forecast: createForecast({ so: 0.4, ar: 0.1 }),
      serviceTargets: { emergency: { share: 0.95, withinMinutes: 20 } },
    };
    const plan = await planDay(day, QUICK);
    expect(listWarningCodes(plan)).toEqual(['critical no-interpreter ar', 'warning target-missed']);
    expect(plan.warnings[0].message).toContain('No Arabic interpreter is available, with 0.8 patients expected');
  });

  it.each(['auto', 'tabu', 'fallback'])('%s covers a whole-day inpatient whatever it costs', async (method) => {
    const inpatients = ['I1', 'I2'].map((id) => ({ id, language: 'ru' }));
    const day = createDay({ interpreters: [createPartTimer('P', ['ru'], { fixedCost: 5000 })], inpatients });
    const plan = method === 'fallback' ? fallbackPlan(day) : await planDay(day, { ...QUICK, method });
    expect(plan.hires).toEqual(['P']);
    expect(plan.live.cost).toBeCloseTo(5000 + 160 + 15 * 47);
    expect(listWarningCodes(plan)).toContain('critical inpatient-uncovered ru');
  });

  it.each(['auto', 'saa', 'tabu', 'evp', 'mip'])('%s plans a day with nobody in it', async (method) => {
    expect(await planDay(createDay(), { ...QUICK, method })).toMatchObject({
      hires: [],
      objective: 0,
      live: { cost: 0 },
    });
  });

  it('answers when there is no time at all', async () => {
    const plan = await planDay(readExampleDay('paper'), { ...QUICK, timeLimitSeconds: 0 });
    expect(plan).toMatchObject({ proven: false, timedOut: true });
    expect(plan.hires.length).toBeGreaterThan(2);
    expect(plan.reasons.map(({ interpreter }) => interpreter)).toEqual(plan.hires);
    expect(listWarningCodes(plan)).toContain('warning time-limit');
  });

  it('warns when a whole-day inpatient takes the only speaker', async () => {
    const patient = { language: 'ru' };
    const day = createDay({
      interpreters: [createFullTimer('F', ['ru'])],
      inpatients: [{ id: 'I', ...patient }],
      outpatients: [{ id: 'O', at: '09:00', ...patient }],
    });
    expect(listWarningCodes(await planDay(day, QUICK))).toEqual(['critical no-interpreter ru']);
  });

  it('has a fallback that needs no solver', () => {
    expect(fallbackPlan(somali)).toMatchObject({
      method: 'fallback',
      hires: ['cheap'],
      warnings: [{ code: 'fallback' }],
    });
  });

  it.each([
    [{ pinIn: ['nobody'] }, 'pinned in: no interpreter has the id "nobody"'],
    [{ pinOut: ['F'] }, 'pinned out: F is full-time'],
    [{ pinIn: ['dear'], pinOut: ['dear'] }, 'dear is pinned both in and out'],
    [{ samples: 1e9 }, 'samples: expected a number from 1 to 20000'],
    [{ method: 'best' }, 'method: expected one of auto'],
  ])('refuses %j', (options, message) => expect(planDay(somali, options)).rejects.toThrow(message));
});
