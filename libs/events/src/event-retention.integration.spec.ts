import { startInstallation } from '#test/installation';
import { purgeEvents } from './event-retention.js';

it('purges old events only once every consumer is past them, and their records after that', async () => {
  const installation = await startInstallation();
  const { dataSource, clock } = installation;
  const countRows = async (table) => (await dataSource.query(`SELECT FROM ${table}`)).length;
  const purgeAfterDays = async (days) => {
    await purgeEvents(dataSource, new Date(clock.now().getTime() + days * 86_400_000), 14);
    return [await countRows('event_outbox'), await countRows('event_handled')];
  };
  try {
    const id = await installation.publish('forecast.refresh', { date: '2027-01-12' });
    await dataSource.query(`INSERT INTO event_handled VALUES ($1, 'forecasting', $2)`, [id, clock.now()]);
    await dataSource.query(`UPDATE event_cursor SET position = number_events() WHERE consumer <> 'notifier'`);
    expect(await purgeAfterDays(100)).toEqual([1, 1]);
    await dataSource.query('UPDATE event_cursor SET position = number_events()');
    expect(await purgeAfterDays(13)).toEqual([1, 1]);
    expect(await purgeAfterDays(15)).toEqual([0, 1]);
    expect(await purgeAfterDays(29)).toEqual([0, 0]);
  } finally {
    await installation.stop();
  }
});
