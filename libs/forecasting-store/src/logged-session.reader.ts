import type { EntityManager } from 'typeorm';
import type { PastSession } from '#forecast';
import { listLoggedSessions } from '#tables/forecasting';

export type LoggedSession = PastSession & { vendor: string | null; cancelled: boolean; visitId: string | null };

/** Returns each imported session once, for advice. A row of unknown class is unscheduled demand, as in a file. */
export async function readLoggedSessions(
  manager: EntityManager,
  siteId: string,
  from: string,
  to: string,
): Promise<LoggedSession[]> {
  const sessions = await listLoggedSessions(manager, siteId, { from, to });
  return sessions.map((session) => ({ ...session, class: session.class ?? 'emergency' }));
}
