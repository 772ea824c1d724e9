import { z } from 'zod';
import { idSchema, nameSchema } from '#reference';
import { instant, createListSchema, createPageSchema, pageQuery, nullableString } from '../fields.js';
import type { RouteDefinition } from '../route-definition.js';
import { recordVersion } from '../versions.js';

export const ROLES = ['administrator', 'coordinator', 'it', 'requester', 'compliance'] as const;
const role = z.enum(ROLES);
const siteScope = idSchema.nullable().describe('Null means every site, present and future');

/** A unit, as the feed names it. Without a facility or building, it is the unit of that name in any. */
export const wardSchema = z.strictObject({
  unit: nameSchema,
  facility: nameSchema.nullable().default(null),
  building: nameSchema.nullable().default(null),
});
const grant = z
  .strictObject({ role, siteId: siteScope, ward: wardSchema.optional().describe('Limits a requester to one unit') })
  .refine(({ role, siteId, ward }) => !ward || (role === 'requester' && siteId !== null), {
    path: ['ward'],
    error: 'is only for a requester at one site',
  });
const grants = z.array(grant).min(1, 'needs at least one role').max(1000);

const username = z
  .string()
  .trim()
  .toLowerCase()
  .regex(/^[\p{L}\p{N}][\p{L}\p{N}_.@+'-]{0,253}$/u, 'use letters, digits, dots and dashes, or an email address');
const passwordSchema = z.string().min(12, 'must be 12 characters or more').max(256);
const secret = z.string().max(256);
const code = secret.describe("An authenticator app's six digits, or a recovery code");
const currentPassword = secret.optional();
export const providerAnswer = z
  .string()
  .max(20_000)
  .describe('The query with which the provider sent the browser back');

export const newUserSchema = z.strictObject({ username, name: nameSchema, grants });
const user = z.object({
  id: z.uuid(),
  username: z.string(),
  name: z.string(),
  grants: z.array(grant),
  disabled: z.boolean(),
  hasPassword: z.boolean(),
  hasSecondFactor: z.boolean(),
  singleSignOn: z.boolean().describe('The identity provider decides their name and roles'),
  lastSignInAt: instant.nullable(),
  version: recordVersion,
});

const loginSession = z.object({
  user,
  sites: z.array(z.object({ id: z.string(), name: z.string(), timeZone: z.string(), roles: z.array(role) })),
  withheld: z
    .array(z.object({ id: z.string(), name: z.string(), needs: z.enum(['second-factor', 'single-sign-on']) }))
    .describe('Sites where the user has a role, and which ask for a stronger sign-in than this one'),
  csrfToken: z.string().describe('Send it as the header X-CSRF-Token with every request that is not a GET'),
  needsCurrentPassword: z.boolean().describe('False in a session that a sign-in link began, until a password is set'),
  now: instant,
});

const signInLink = z.object({ url: z.string(), expiresAt: instant });

export const newTokenSchema = z
  .strictObject({
    name: nameSchema,
    role: z.enum([...ROLES, 'agency']),
    siteId: siteScope,
    agencyId: idSchema.nullable().default(null),
    expiresInDays: z.int().min(1).max(3650).nullable().default(null),
  })
  .refine(({ role, agencyId }) => (role === 'agency') === (agencyId !== null), {
    path: ['agencyId'],
    error: 'is required for the agency role, and allowed only for it',
  })
  .refine(({ role, siteId }) => role !== 'agency' || siteId !== null, {
    path: ['siteId'],
    error: 'is required for the agency role',
  });
export const tokenSchema = z.object({
  id: z.uuid(),
  name: z.string(),
  role: z.enum([...ROLES, 'agency', 'wall']),
  siteId: nullableString,
  agencyId: nullableString,
  ward: wardSchema.nullable(),
  createdBy: z.string(),
  createdAt: instant,
  expiresAt: instant.nullable(),
  lastUsedAt: instant.nullable(),
  revokedAt: instant.nullable(),
});

const auditEntry = z.object({
  id: z.string(),
  at: instant,
  siteId: nullableString,
  actor: z.string(),
  address: nullableString,
  action: z.string(),
  subject: z.string(),
  detail: z.record(z.string(), z.unknown()),
  correlationId: nullableString,
});

export const accessRoutes = {
  'POST /sign-in': {
    summary: 'Sign in with a password',
    access: 'anyone',
    body: z.strictObject({ username: secret.trim().toLowerCase(), password: secret, code: code.optional() }),
    response: loginSession,
  },
  'POST /sign-in/link': {
    summary: 'Sign in with the token of a single-use link',
    access: 'anyone',
    body: z.strictObject({ token: secret, code: code.optional() }),
    response: loginSession,
  },
  'POST /sign-in/first-administrator': {
    summary: 'Create the first administrator with the token of the set-up link, and sign in',
    access: 'anyone',
    body: z.strictObject({ token: secret, username, name: nameSchema, password: passwordSchema }),
    response: loginSession,
  },
  'GET /sign-in/methods': {
    summary: 'Whether single sign-on is set up',
    access: 'anyone',
    response: z.object({ singleSignOn: z.boolean() }),
  },
  'POST /sign-in/provider': {
    summary: 'Begin single sign-on: send the browser to the address in the answer',
    access: 'anyone',
    body: z.strictObject({ afresh: z.boolean().default(false).describe('Makes the provider ask who it is') }),
    response: z.object({ url: z.string() }),
  },
  'POST /sign-in/provider/answer': {
    summary: 'Finish single sign-on, in the browser that began it',
    access: 'anyone',
    body: z.strictObject({ answer: providerAnswer }),
    response: loginSession,
  },
  'GET /account': { summary: 'Who is signed in, and their sites', access: 'user', response: loginSession },
  'PUT /account/password': {
    summary: 'Set your own password, which ends your other sessions',
    access: 'user',
    body: z.strictObject({ currentPassword, password: passwordSchema }),
  },
  'POST /account/second-factor': {
    summary: 'Get a secret for an authenticator app. Nothing changes until a code confirms it',
    access: 'user',
    body: z.strictObject({ currentPassword }),
    response: z.object({ secret: z.string(), qrCode: z.string().describe('An image, as a data: URL') }),
  },
  'PUT /account/second-factor': {
    summary:
      'Confirm the authenticator app, which ends your other sessions. The recovery codes are shown only this once',
    access: 'user',
    body: z.strictObject({ code }),
    response: z.object({ recoveryCodes: z.array(z.string()) }),
  },
  'POST /account/second-factor/removal': {
    summary: 'Remove your own second factor',
    access: 'user',
    body: z.strictObject({ currentPassword }),
  },
  'POST /sign-out': { summary: 'End this session', access: 'user' },

  'GET /users': {
    summary: 'List the users whom you administer',
    access: 'administrator',
    response: createListSchema(user),
  },
  'POST /users': {
    summary: 'Add a user, who chooses a password after following the link',
    access: 'administrator',
    body: newUserSchema,
    response: z.object({ user, link: signInLink }),
  },
  'PATCH /users/:userId': {
    summary: 'Rename, disable or enable a user, or change their roles',
    access: 'administrator',
    body: z.strictObject({ name: nameSchema, grants, disabled: z.boolean(), version: recordVersion }).partial(),
    response: user,
  },
  'POST /users/:userId/password-reset': {
    summary: "Remove a user's password, end their sessions, and get a sign-in link for them",
    access: 'administrator',
    response: signInLink,
  },
  'DELETE /users/:userId/second-factor': {
    summary: "Remove a user's second factor, and end their sessions",
    access: 'administrator',
  },

  'GET /tokens': { summary: 'List API tokens', access: 'administrator', response: createListSchema(tokenSchema) },
  'POST /tokens': {
    summary: 'Create an API token. Its secret is shown only this once',
    access: 'administrator',
    body: newTokenSchema,
    response: z.object({ token: tokenSchema, secret: z.string() }),
  },
  'DELETE /tokens/:tokenId': { summary: 'Revoke an API token', access: 'administrator' },

  'GET /audit': {
    summary: 'Read the audit log, newest first',
    access: 'administrator',
    query: pageQuery.extend({ siteId: secret.optional(), actor: secret.optional(), action: secret.optional() }),
    response: createPageSchema(auditEntry),
  },
} as const satisfies Record<string, RouteDefinition>;

export type Role = z.infer<typeof role>;
export type Ward = z.infer<typeof wardSchema>;
export type Grant = z.infer<typeof grant>;
export type User = z.infer<typeof user>;
export type NewUser = z.infer<typeof newUserSchema>;
export type LoginSession = z.infer<typeof loginSession>;
export type ApiToken = z.infer<typeof tokenSchema>;
export type NewToken = z.infer<typeof newTokenSchema>;
export type AuditEntry = z.infer<typeof auditEntry>;
