import { type Installation, startInstallation } from '#test/installation';
import { OrderTerms1797724800017 } from '../../../migrations/1797724800017-order-terms.js';
import { createBooking, CUT_OFF, DATE, ROSTER, createSmallHospital } from './testing/small-hospital.js';

let installation: Installation;
beforeAll(async () => (installation = await startInstallation({ services: ['optimizer', 'forecasting'] })));
afterAll(() => installation.stop());

it('the order-terms migration restores the keys that 1.0.0 did not store, and its down restores `remote`', async () => {
  const remote = { mode: 'video', pricePerMinute: 0.03, qualityPenaltyPerMinute: 0.01 };
  const hospital = await createSmallHospital(installation, { settings: { remote } });
  await hospital.publish('request.changed', createBooking({ language: 'vi' }));
  await installation.roster.save(hospital.siteId, [{ ...ROSTER[0], fixedCost: 0 }]);
  const { id, result } = await hospital.advanceTo(CUT_OFF);
  const [event] = await hospital.getPublishedEvents('plan.approved');
  expect(event.hires).not.toEqual([]);
  expect(result.live.money.remotePenalty).toBeGreaterThan(0);

  const runner = installation.dataSource.createQueryRunner();
  const omitKey = (value, omitted) => JSON.stringify(value, (key, inner) => (key === omitted ? undefined : inner));
  const readValue = async (sql) => Object.values((await runner.query(sql))[0])[0];
  await runner.startTransaction();
  try {
    await runner.query(`UPDATE event_outbox SET envelope = $1 WHERE type = 'plan.approved'`, [
      omitKey({ data: event }, 'terms'),
    ]);
    await runner.query('INSERT INTO dispatch_day (site_id, date, hires) VALUES ($1, $2, $3)', [
      hospital.siteId,
      DATE,
      omitKey(event.hires, 'terms'),
    ]);
    await runner.query('UPDATE plan SET result = $2, day_file = $3 WHERE id = $1', [
      id,
      omitKey(result, 'money'),
      { remote },
    ]);
    await new OrderTerms1797724800017().up(runner);
    expect(await readValue('SELECT hires FROM dispatch_day')).toEqual(event.hires);
    expect(await readValue(`SELECT envelope::json -> 'data' FROM event_outbox WHERE type = 'plan.approved'`)).toEqual(
      event,
    );
    const money = await readValue(`SELECT result #> '{live,money}' FROM plan WHERE id = '${id}'`);
    for (const [key, expected] of Object.entries(result.live.money)) expect(money[key]).toBeCloseTo(expected);

    await new OrderTerms1797724800017().down(runner);
    expect(await readValue('SELECT settings FROM site')).toMatchObject({ remote, vendors: [] });
  } finally {
    await runner.rollbackTransaction();
    await runner.release();
  }
});
