import { Settings } from '#platform';
import { findEmailMismatch, readUserNames, mapGroupsToGrants } from './provider-claims.js';

const createEnvironment = (roles: string, overrides = {}) =>
  new Settings({
    ...{
      DRAGOMAN_OIDC_ISSUER: 'https://id.example.org',
      DRAGOMAN_OIDC_CLIENT_ID: 'a',
      DRAGOMAN_OIDC_CLIENT_SECRET: 'b',
    },
    ...{ DRAGOMAN_OIDC_ROLES: roles, ...overrides },
  }).env;
const createClaims = (claims: object) => ({ iss: 'https://id.example.org', sub: 'Subject', ...claims });
const GUID = '0760b6cf-0000-4a14-91b3-4b78e0739963';

test.each([
  ['an object id', `${GUID}=it`, 'groups', { groups: [GUID] }, [{ role: 'it', siteId: null }]],
  [
    'an app role',
    'Coordinator = coordinator @ north',
    'roles',
    { roles: ['Coordinator'] },
    [{ role: 'coordinator', siteId: 'north' }],
  ],
  [
    'a lone name with spaces',
    'Language Services=it;\r\nOther=administrator;',
    'groups',
    { groups: 'Language Services' },
    [{ role: 'it', siteId: null }],
  ],
  [
    'a distinguished name',
    'CN=it,OU=Groups=it@main',
    'groups',
    { groups: ['CN=it,OU=Groups'] },
    [{ role: 'it', siteId: 'main' }],
  ],
  [
    'a nested claim',
    'a=it;b=it',
    'realm_access.roles',
    { realm_access: { roles: ['a', 'b'] } },
    [{ role: 'it', siteId: null }],
  ],
  [
    'a claim with dots',
    'a=it',
    'https://example.org/groups',
    { 'https://example.org/groups': ['a'] },
    [{ role: 'it', siteId: null }],
  ],
  [
    'a path and a unit',
    '/nursing/ld=requester@main/L/D^NORTH',
    'groups',
    { groups: ['/nursing/ld'] },
    [{ role: 'requester', siteId: 'main', ward: { unit: 'L/D', facility: 'NORTH', building: null } }],
  ],
  ['only a part of a name', 'admins=administrator', 'groups', { groups: 'not-admins' }, []],
])('groups give roles: %s', (_, rules, claim, claims, grants) => {
  expect(
    mapGroupsToGrants(createClaims(claims), createEnvironment(rules, { DRAGOMAN_OIDC_GROUPS_CLAIM: claim })).grants,
  ).toEqual(grants);
});

test('someone with no role is told why', () => {
  const getRejectionMessage = (claims: object) =>
    mapGroupsToGrants(createClaims(claims), createEnvironment('a=it')).whyNone;
  expect(getRejectionMessage({ groups: ['b'] })).toMatch('None of your groups');
  expect(getRejectionMessage({})).toMatch('no "groups" claim');
  expect(getRejectionMessage({ _claim_names: { groups: 'src1' } })).toMatch('too many groups');
});

test('a bad rule or issuer is named, and never its value', () => {
  expect(() => createEnvironment('a=it;secret=owner')).toThrow(/^DRAGOMAN_OIDC_ROLES rule 2 must read GROUP=ROLE/);
  expect(() => createEnvironment('a=coordinator@main/4W')).toThrow('rule 1');
  expect(() => createEnvironment('a=it', { DRAGOMAN_OIDC_ISSUER: 'http://127.0.0.1.example.org' })).toThrow('https://');
  expect(() => createEnvironment('')).toThrow('needs DRAGOMAN_OIDC_ROLES');
});

test('names are made fit to store, and an unverified address proves nothing', () => {
  expect(readUserNames(createClaims({ email: 'Ana@Example.org', name: 'Ana\0\nRuiz' }))).toEqual({
    login: 'ana@example.org',
    name: 'Ana  Ruiz',
  });
});

test.each([
  [{ preferred_username: 'ANA@example.org' }, null],
  [{ email: 'ana@example.org', email_verified: false }, expect.stringContaining('has not verified')],
  [{ email: 'ana@example.org', email_verified: 'false' }, expect.stringContaining('has not verified')],
  [{ email: 'bo@example.org', email_verified: false }, expect.stringContaining('another email address')],
  [{ preferred_username: 'ana' }, expect.stringContaining('sent no email address')],
])('explains whether %j proves an address', (claims, expected) => {
  expect(findEmailMismatch(createClaims(claims), 'ana@example.org')).toEqual(expected);
});
