import { isDeepStrictEqual } from 'node:util';
import type { Grant } from '#api';
import type { Environment } from '#platform';

export type Claims = { iss: string; sub: string } & Partial<Record<string, unknown>>;

const isNonBlankString = (value: unknown): value is string => typeof value === 'string' && value.trim() !== '';
const toSingleLine = (text: string) =>
  text
    .replace(/[\p{Cc}\p{Cs}]/gu, ' ')
    .trim()
    .slice(0, 200);

/** The claim's name may hold dots itself, or be a path such as Keycloak's `realm_access.roles`. Null if it is absent. */
export function readGroups(claims: Claims, claim: string): string[] | null {
  const value =
    claims[claim] ??
    claim
      .split('.')
      .reduce<unknown>((inner, key) => (inner as Partial<Record<string, unknown>> | undefined)?.[key], claims);
  return value === undefined || value === null ? null : [value].flat().filter(isNonBlankString);
}

/** Entra ID sends a pointer in place of more than 200 groups. */
export function hasGroupsOverage(claims: Claims, claim: string): boolean {
  return readGroups(claims, claim) === null && Object.hasOwn(claims._claim_names ?? {}, claim);
}

/** Maps the user's groups to `grants`. `whyNone` is the error message for a user with no grant. */
export function mapGroupsToGrants(claims: Claims, env: Environment): { grants: Grant[]; whyNone: string } {
  const claim = env.DRAGOMAN_OIDC_GROUPS_CLAIM;
  const groups = readGroups(claims, claim);
  const grants = (env.DRAGOMAN_OIDC_ROLES ?? [])
    .filter(({ group }) => groups?.includes(group))
    .map(({ group, ...grant }) => grant)
    .filter((grant, index, all) => all.findIndex((candidate) => isDeepStrictEqual(candidate, grant)) === index);
  if (groups) return { grants, whyNone: 'None of your groups has a role in Dragoman. Ask IT to add you to one.' };
  const whyNone = hasGroupsOverage(claims, claim)
    ? 'You are in too many groups for the identity provider to list. IT can send only the groups assigned to Dragoman, or use app roles.'
    : `The identity provider sent no "${claim}" claim for you. Ask IT to check your groups and the claim.`;
  return { grants, whyNone };
}

export function readUserNames({ preferred_username, email, name, sub }: Claims): { login: string; name: string } {
  const login = toSingleLine([preferred_username, email].find(isNonBlankString) ?? sub).toLowerCase();
  return { login, name: isNonBlankString(name) ? toSingleLine(name) : login };
}

/** Returns why `claims` do not prove ownership of `address`, or null if they do. */
export function findEmailMismatch(claims: Claims, address: string | null): string | null {
  if (address === null) return 'The roster has no email address for you.';
  // Entra ID may give the address only as the user name.
  const claimedAddress = [claims.email, claims.preferred_username].find(isNonBlankString);
  if (!claimedAddress?.includes('@')) return 'The identity provider sent no email address for that account.';
  if (claimedAddress.toLowerCase() !== address.toLowerCase())
    return 'That account has another email address than the roster has for you.';
  // Some providers send the claim as a string.
  return String(claims.email_verified) === 'false'
    ? 'The identity provider has not verified your email address. IT can change that; in Keycloak, with Trust Email.'
    : null;
}
