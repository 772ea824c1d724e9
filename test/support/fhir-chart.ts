import { randomUUID } from 'node:crypto';
import { ChartEntryRow } from '#tables/ingest';
import { waitUntil } from './wait-until.js';
import { TEST_START, type Installation } from './installation.js';

/** One visit of a request, whose outcome a test reports and corrects as the dispatcher would. */
export function createChartedVisit(installation: Installation, siteId: string, requestId: string, fixed = {}) {
  const visitId = randomUUID();
  let version = 0;
  const findEntry = () => installation.dataSource.manager.findOneBy(ChartEntryRow, { id: visitId });
  return {
    id: visitId,
    entry: findEntry,
    async end(changes = {}) {
      const ended = {
        visitId,
        version: ++version,
        requestId,
        parentRequestId: null,
        assignmentId: null,
        seat: 1,
        date: '2027-01-11',
        class: 'emergency',
        language: 'es',
        location: null,
        outcome: 'interpreted',
        presumed: false,
        mode: 'in-person',
        interpreterId: 'ana',
        interpreterName: 'Ana Núñez',
        vendor: null,
        dueAt: TEST_START,
        start: TEST_START,
        minutes: 24.6,
        waitMinutes: 0,
      } as const;
      await installation.publish('visit.ended', { ...ended, ...fixed, ...changes }, siteId);
      await installation.waitUntilIdle();
    },
    waitForEntry: (expected: object) => waitUntil(async () => expect(await findEntry()).toMatchObject(expected)),
  };
}
