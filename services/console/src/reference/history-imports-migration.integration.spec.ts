import { listImports, readCounts, readLoggedSessions, reconcileImports, removeImport } from '#forecasting-store';
import { migrations } from '#migrations';
import { listImportsToReconcile } from '#tables/forecasting';
import { startInstallation } from '#test/installation';

test('logs stored by 1.1.0 and counts stored by 1.0.0 become imports, which count once and can be removed', async () => {
  const installation = await startInstallation();
  const runner = installation.dataSource.createQueryRunner();
  try {
    const site = await installation.sites.save({ id: 'old', name: 'Old', timeZone: 'America/Chicago', settings: {} });
    const revertedMigrations = migrations.slice(migrations.findIndex(({ name }) => name.startsWith('HistoryImports')));
    for (const Migration of revertedMigrations.toReversed()) await new Migration().down(runner);
    await runner.query(`
      INSERT INTO logged_session (site_id, vendor, date, hour, minute, language, class, mode, minutes, cancelled) VALUES
        ('old', NULL, '2027-01-04', 9, 0, 'es', 'emergency', NULL, 20, false),
        ('old', 'Lingo', '2027-01-04', 9, 2, 'es', 'emergency', 'phone', 18, false),
        ('old', 'Lingo', '2027-01-06', 9, 0, 'es', 'emergency', 'phone', 5, false),
        ('old', 'Call log', '2027-01-06', 9, 0, 'es', 'emergency', 'phone', 5, false);
      INSERT INTO forecast_count (site_id, source, date, measure, class, language, hour, booked_minutes, minutes, count)
        SELECT 'old', 'file', date::date, 'arrival', 'emergency', 'es', 9, 0, 0, 2
        FROM unnest(ARRAY['2026-12-01', '2027-01-04', '2027-01-06']) AS date;
      INSERT INTO forecast_day (site_id, date, imported) SELECT site_id, date, true FROM forecast_count`);
    for (const Migration of revertedMigrations) await new Migration().up(runner);

    const { manager } = installation.dataSource;
    const context = { now: installation.clock.now(), actor: 'test', outbox: installation.outbox };
    const listArrivals = async () =>
      (await readCounts(manager, 'old', '2026-01-01', '2027-12-31'))
        .filter(({ measure }) => measure === 'arrival')
        .map(({ date, count }) => `${date} ${count}`);
    const dueImports = await listImportsToReconcile(manager, context.now);
    await manager.transaction((transaction) => reconcileImports(transaction, site, dueImports, context));
    const imports = await listImports(manager, 'old');
    expect(imports).toMatchObject([
      { vendor: 'Call log', coverage: { superseded: 1 } },
      { vendor: 'Lingo', coverage: { observedDays: 0, matched: 1 } },
      { vendor: null, rowCount: 1, coverage: { observedDays: 1 } },
      { from: '2026-12-01', rowCount: 0, coverage: { observedDays: 1 } },
    ]);
    expect(await readLoggedSessions(manager, 'old', '2027-01-01', '2027-01-31')).toHaveLength(2);
    expect(await listArrivals()).toEqual(['2026-12-01 2', '2027-01-04 1']);

    await manager.transaction((transaction) => removeImport(transaction, site, imports[3].id, context));
    expect(await listArrivals()).toEqual(['2027-01-04 1']);
  } finally {
    await runner.release();
    await installation.stop();
  }
});
