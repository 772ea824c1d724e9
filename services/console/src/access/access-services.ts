import type { DataSource } from 'typeorm';
import { Outbox } from '#events';
import type { Clock, Settings } from '#platform';
import type { AgencyRepository, SiteRepository } from '#reference';
import { COMMAND_LINE_ACTOR } from '#tables/console';
import { AuditLog } from './audit-log.js';
import type { Actor } from './caller.js';
import { CredentialRevoker } from './credential-revoker.js';
import { SignInLinkService } from './sign-in-link-service.js';
import { TokenService } from './token-service.js';
import { UserService } from './user-service.js';

interface AccessDependencies {
  dataSource: DataSource;
  settings: Settings;
  clock: Clock;
  sites: SiteRepository;
  agencies: AgencyRepository;
}

/** The actor for CLI commands. They have database access, and so need no account. */
export const COMMAND_LINE: Actor = { actor: COMMAND_LINE_ACTOR, address: null };

/** Creates the user, link and token services for CLI commands, which have no Nest container. */
export function createAccessServices({ dataSource, settings, clock, sites, agencies }: AccessDependencies) {
  const audit = new AuditLog(dataSource, clock);
  const revoker = new CredentialRevoker(dataSource, clock, new Outbox('console', clock), audit);
  return {
    users: new UserService(dataSource, sites, audit, revoker),
    links: new SignInLinkService(dataSource, settings, clock, audit),
    tokens: new TokenService(dataSource, clock, sites, agencies, audit),
  };
}

/** A single-use link that signs in the demo's administrator, who has no password. */
export async function createDemoSignInLink(installation: AccessDependencies): Promise<string> {
  const { users, links } = createAccessServices(installation);
  const username = 'demo@example.org';
  const grants = [{ role: 'administrator' as const, siteId: null }];
  const user =
    (await users.find({ username })) ??
    (await users.add(COMMAND_LINE, { username, name: 'Demo administrator', grants }));
  return (await links.issueForUser(COMMAND_LINE, user)).url;
}

/** A single-use link that creates the first administrator, or null once there is a user. */
export async function createFirstAdministratorLink(installation: AccessDependencies): Promise<string | null> {
  return (await createAccessServices(installation).links.issueForFirstAdministrator())?.url ?? null;
}
