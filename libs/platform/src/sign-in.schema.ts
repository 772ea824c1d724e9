import { z } from 'zod';

const GROUP_RULE =
  /^(.+?)\s*=\s*(administrator|coordinator|it|requester|compliance)(?:\s*@\s*([^/]+?)(?:\s*\/\s*([^^].*))?)?$/;

/** Membership of a group gives a role. A null site is every site, and no ward every unit. */
export interface GroupRule {
  group: string;
  role: 'administrator' | 'coordinator' | 'it' | 'requester' | 'compliance';
  siteId: string | null;
  ward?: { unit: string; facility: string | null; building: string | null };
}

function parseGroupRule(text: string): GroupRule | null {
  const match = GROUP_RULE.exec(text);
  if (!match) return null;
  const [group, role, siteId = null, location] = match.slice(1) as [string, GroupRule['role'], string?, string?];
  if (location === undefined) return { group, role, siteId };
  const [unit, facility, building] = location.split('^').map((part) => part.trim());
  const ward = { unit, facility: facility || null, building: building || null };
  return role === 'requester' ? { group, role, siteId, ward } : null;
}

// Not split at commas, which a group's distinguished name holds.
const groupRules = z.string().transform((text, context) =>
  text
    .split(/[;\r\n]/)
    .filter((line) => line.trim() !== '')
    .flatMap((line, index) => {
      const rule = parseGroupRule(line.trim());
      if (!rule)
        context.addIssue(`rule ${index + 1} must read GROUP=ROLE, GROUP=ROLE@SITE or GROUP=requester@SITE/UNIT`);
      return rule ?? [];
    }),
);

const isIssuer = (text: string) =>
  URL.canParse(text) && /^(https:\/\/|http:\/\/(127\.0\.0\.1|localhost|\[::1\])(:\d+)?(\/|$))/i.test(text);

/** The variables of single sign-on. */
export const signInVariables = {
  DRAGOMAN_OIDC_ISSUER: z
    .string()
    .refine(isIssuer, 'must be a URL that starts with https://')
    .optional()
    .describe('The OpenID provider. Without it, there are only local accounts.'),
  DRAGOMAN_OIDC_CLIENT_ID: z.string().optional().describe('The client id at the provider.'),
  DRAGOMAN_OIDC_CLIENT_SECRET: z.string().optional().describe('The client secret at the provider.'),
  DRAGOMAN_OIDC_ROLES: groupRules
    .optional()
    .describe('The rules that give each group a role, separated by semicolons.'),
  DRAGOMAN_OIDC_GROUPS_CLAIM: z
    .string()
    .default('groups')
    .describe('The claim that lists the groups. It may be nested.'),
  DRAGOMAN_OIDC_SCOPES: z.string().default('openid profile email').describe('The scopes to request.'),
};

export const SIGN_IN_VARIABLE_GROUP: (keyof typeof signInVariables)[] = [
  'DRAGOMAN_OIDC_ISSUER',
  'DRAGOMAN_OIDC_CLIENT_ID',
  'DRAGOMAN_OIDC_CLIENT_SECRET',
  'DRAGOMAN_OIDC_ROLES',
];
