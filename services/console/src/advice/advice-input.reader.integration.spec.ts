import { randomUUID } from 'node:crypto';
import { computeAdvice, renderAdvice } from '#advice';
import { importHistory } from '#forecasting-store';
import { AdviceRunRow } from '#tables/console';
import { type Installation, startInstallation } from '#test/installation';
import { AdviceRanges1797724800020 } from '../../../../migrations/1797724800020-advice-ranges.js';
import { createSiteRecords, TODAY } from '../testing/records.js';
import { AdviceInputReader } from './advice-input.reader.js';

let installation: Installation;
beforeAll(async () => (installation = await startInstallation({ services: ['console'] })));
afterAll(() => installation.stop());

test("the dispatcher's past visits outrank a log's, and only proven lengths count", async () => {
  const records = await createSiteRecords(installation, 'north');
  const past = { date: '2027-01-08', dueAt: new Date('2027-01-08T15:10Z'), status: 'served', class: 'emergency' };
  const session = { startedAt: new Date('2027-01-08T15:20Z'), endedAt: new Date('2027-01-08T15:50Z') };
  await records.insertVisit({ ...past, ...session, language: 'so', confirmed: true, mode: 'phone' });
  await records.insertVisit({ ...past, ...session, language: 'so', confirmed: true, seat: 2 });
  await records.insertVisit({ ...past, ...session, language: 'vi', class: 'outpatient', confirmed: false });
  await records.insertVisit({ ...past, language: 'ru', status: 'withdrawn' });
  await records.insertVisit({ language: 'ar', date: TODAY });
  const log = 'start,language,minutes,charge\n2027-01-07 10:00,hmn,20,9\n2027-01-08 09:10,so,30,12';
  await importHistory(installation.dataSource, await installation.sites.get('north'), Buffer.from(log), 'log.csv', {
    now: installation.clock.now(),
    actor: 'test',
    outbox: installation.outbox,
  });

  const { sessions } = await installation.host.get('console', AdviceInputReader).readAdviceInput('north', null);
  expect(sessions.toSorted((left, right) => left.language.localeCompare(right.language))).toMatchObject([
    { language: 'hmn', date: '2027-01-07', minutes: 20, charge: 9 },
    {
      language: 'so',
      date: '2027-01-08',
      hour: 9,
      minute: 10,
      minutes: 30,
      bookedAhead: false,
      mode: 'phone',
      charge: 12,
    },
    { language: 'vi', minutes: null, bookedAhead: true, mode: null, charge: null },
  ]);
});

test('advice from an earlier release still opens, without its comparison with charges', async () => {
  const { dataSource, clock, outbox } = installation;
  await createSiteRecords(installation, 'south');
  const log =
    'start,language,minutes,charge\n2027-01-06 10:00,so,20,9\n2027-01-07 09:10,so,30,9\n2027-01-07 11:00,so,30,';
  await importHistory(dataSource, await installation.sites.get('south'), Buffer.from(log), 'log.csv', {
    now: clock.now(),
    actor: 'test',
    outbox,
  });
  const advice = await computeAdvice(
    await installation.host.get('console', AdviceInputReader).readAdviceInput('south', null),
  );
  await dataSource.manager.insert(AdviceRunRow, {
    siteId: 'south',
    id: randomUUID(),
    status: 'done',
    requestedAt: clock.now(),
    attempts: 1,
    advice,
  });
  const readAdvice = async () => (await dataSource.manager.findOneByOrFail(AdviceRunRow, { siteId: 'south' })).advice;
  expect(renderAdvice(await readAdvice())).toMatch(/sessions have a charge/);

  const [migration, runner] = [new AdviceRanges1797724800020(), dataSource.createQueryRunner()];
  await migration.down(runner);
  expect(await readAdvice()).not.toHaveProperty('sensitivity');
  await migration.up(runner);
  await runner.release();
  const page = renderAdvice(await readAdvice());
  expect(page).toMatch(/An earlier release worked out this advice[^]*Sessions a year, estimated/);
  expect(page).not.toMatch(/sessions have a charge|undefined|NaN/);
});
