import { type Grant, type Role, ROLES } from '#api';
import type { LoginSessionRow, UserRow } from '#tables/console';
import { ApiError } from '../http/api-error.js';

/** The user or token that the audit log records for a change. */
export interface Actor {
  actor: string;
  address: string | null;
  /** The signed-in user, or the issuer of the token. */
  userId?: string | null;
}

export interface LoginSessionContext {
  row: LoginSessionRow;
  user: UserRow;
  csrfToken: string;
}

export interface InterpreterScope {
  siteId: string;
  interpreterId: string;
  /** For a substitute, the date on which they replace this interpreter. */
  substituteOn: string | null;
  /** Identifies the person, who may be a substitute. See `buildInterpreterLinkSubject`. */
  subjectId: string;
}

/** The scope of an interpreter's link, with the limits that any link derived from it inherits. */
export interface InterpreterLinkScope extends InterpreterScope {
  expiresAt: Date;
  issuerId: string | null;
}

/** The authenticated caller, and the scope of their credential. */
export interface Caller extends Actor {
  /** A user's roles count only at the sites that their sign-in is strong enough for. */
  grants: Grant[];
  session?: LoginSessionContext;
  /** An agency's token opens all its orders, and an order's link only that one. */
  orders?: { siteId: string; agencyId: string } | { siteId: string; id: string };
  interpreter?: InterpreterLinkScope;
  /** The site that a wall display's link shows. */
  wallSiteId?: string;
}

type RequiredRole = Role | 'staff';

const INCLUDED_ROLES: Record<Role, RequiredRole[]> = {
  administrator: ['administrator', 'coordinator', 'it', 'compliance', 'staff', 'requester'],
  coordinator: ['coordinator', 'staff', 'requester'],
  it: ['it', 'staff'],
  requester: ['requester'],
  compliance: ['compliance', 'staff'],
};

export function findGrants({ grants }: Pick<Caller, 'grants'>, requiredRole: RequiredRole): Grant[] {
  return grants.filter(({ role }) => INCLUDED_ROLES[role].includes(requiredRole));
}

/** A `siteId` of null asks whether the role is held for every site. */
export function hasRole(caller: Pick<Caller, 'grants'>, requiredRole: RequiredRole, siteId: string | null): boolean {
  return findGrants(caller, requiredRole).some((grant) => grant.siteId === null || grant.siteId === siteId);
}

/** Omits `requester` for a coordinator, whose role includes it. */
export function getRolesAtSite(caller: Pick<Caller, 'grants'>, siteId: string): Role[] {
  const roles = ROLES.filter((role) => hasRole(caller, role, siteId));
  return roles.includes('coordinator') ? roles.filter((role) => role !== 'requester') : roles;
}

export function getAuthorizedSites(caller: Caller, requiredRole: RequiredRole): string[] | 'all' {
  return hasRole(caller, requiredRole, null)
    ? 'all'
    : findGrants(caller, requiredRole).flatMap(({ siteId }) => siteId ?? []);
}

export function isActiveWithRole(user: UserRow | null, role: Role, siteId: string | null): boolean {
  return user !== null && !user.disabled && hasRole(user, role, siteId);
}

export function canAdminister(caller: Pick<Caller, 'grants'>, { grants }: { grants: Grant[] }): boolean {
  const siteIds = grants.length > 0 ? grants.map(({ siteId }) => siteId) : [null];
  return siteIds.every((siteId) => hasRole(caller, 'administrator', siteId));
}

export function describeRole(role: RequiredRole): string {
  return role === 'staff' ? 'a staff role' : `the ${role === 'it' ? 'IT' : role} role`;
}

export function requireRole(caller: Caller, requiredRole: RequiredRole, siteId: string | null): void {
  if (hasRole(caller, requiredRole, siteId)) return;
  throw new ApiError(
    'forbidden',
    `This needs ${describeRole(requiredRole)} for ${siteId === null ? 'every site' : 'that site'}.`,
  );
}
