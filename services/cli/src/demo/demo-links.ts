import { Not, IsNull } from 'typeorm';
import type { Site } from '#reference';
import { createAccessServices, COMMAND_LINE, createDemoSignInLink } from '#services/console';
import { Assignment } from '#tables/dispatcher';
import { AgencyOrder } from '#tables/optimizer';
import { toLocalDate, addMinutes } from '#time';
import type { Runtime } from '../host/runtime.js';

const LINK_EXPIRY_MINUTES = 24 * 60;

const createLink = ({ links, clock }: Runtime, kind: 'order' | 'interpreter', siteId: string, subjectId: string) =>
  links.createUrl(kind, { siteId, subjectId }, addMinutes(clock.now(), LINK_EXPIRY_MINUTES));

/** The pages on which the agencies answer a date's orders. */
export async function createAgencyLinks(runtime: Runtime, siteId: string, date: string): Promise<Map<string, string>> {
  const where = { siteId, date, agencyId: Not(IsNull()) };
  const orders = await runtime.dataSource.manager.find(AgencyOrder, { where, order: { agencyId: 'ASC' } });
  const entries = orders.map(
    async ({ id, reference }) => [reference, await createLink(runtime, 'order', siteId, id)] as const,
  );
  return new Map(await Promise.all(entries));
}

/**
 * Creates an access URL for each kind of user. `agencyUrl` is null without an order, and `interpreterUrl` without an
 * assignment.
 */
export async function createDemoLinks(runtime: Runtime, { id: siteId, timeZone }: Site) {
  const { dataSource, clock, settings, roster } = runtime;
  const date = toLocalDate(clock.now(), timeZone);
  const staff = (await roster.list(siteId)).filter(({ employment }) => employment === 'full-time');
  const upcomingAssignments = await dataSource.manager.find(Assignment, {
    where: { siteId, date, status: 'provisional' },
    order: { startsAt: 'ASC' },
  });
  const interpreterId =
    (
      upcomingAssignments.find((assignment) => staff.some(({ id }) => id === assignment.interpreterId)) ??
      upcomingAssignments.at(0)
    )?.interpreterId ?? null;
  const { secret } = await createAccessServices(runtime).tokens.create(COMMAND_LINE, {
    name: 'Emergency department',
    role: 'requester',
    ward: { unit: 'ED', facility: null, building: null },
    siteId,
    agencyId: null,
    expiresInDays: 1,
  });
  const urls = {
    signInUrl: await createDemoSignInLink(runtime),
    unitUrl: `${settings.publicUrl}/unit/${secret}`,
    interpreterUrl: interpreterId && (await createLink(runtime, 'interpreter', siteId, interpreterId)),
    agencyUrl: [...(await createAgencyLinks(runtime, siteId, date)).values()].at(0) ?? null,
  };
  return { urls, interpreterId };
}
