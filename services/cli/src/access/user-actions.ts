import type { Command } from 'commander';
import { type Grant, newUserSchema, type Role } from '#api';
import { InputError } from '#input';
import { DEFAULT_SITE_ID, parseInput } from '#reference';
import { createAccessServices, COMMAND_LINE, describeUser } from '#services/console/cli';
import type { UserRow } from '#tables/console';
import { withRuntime } from '../host/runtime.js';
import { formatTable, printResult } from '../output.js';

export interface UserFlags {
  role: Role;
  site?: string[];
  name?: string;
  unit?: string;
}

type AccessTools = ReturnType<typeof createAccessServices>;

export async function addUser(username: string, flags: UserFlags, command: Command): Promise<void> {
  const { role, site, unit } = flags;
  if (unit !== undefined && role !== 'requester') throw new InputError('--unit goes with --role requester');
  const grants =
    unit === undefined
      ? (site ?? [null]).map((siteId) => ({ role, siteId }))
      : (site ?? [DEFAULT_SITE_ID]).map((siteId) => ({ role, siteId, ward: { unit } }));
  const newUser = parseInput(newUserSchema, { username, name: flags.name ?? username, grants }, 'user');
  await withRuntime(async (runtime) => {
    const tools = createAccessServices(runtime);
    await printUserLink(tools, await tools.users.add(COMMAND_LINE, newUser), command);
  });
}

export async function listUsers(command: Command): Promise<void> {
  const users = await withRuntime((runtime) => createAccessServices(runtime).users.list(), { access: 'read' });
  const rows = users.map(({ username, name, grants, disabled, lastSignInAt }) => [
    username,
    name,
    grants.map(describeGrant).join(', '),
    disabled ? 'disabled' : 'enabled',
    lastSignInAt?.toISOString() ?? 'never',
  ]);
  printResult(command, users.map(describeUser), () =>
    rows.length === 0
      ? 'There are no users. Add one with: dragoman user add NAME --role administrator'
      : formatTable(['Username', 'Name', 'Roles', 'State', 'Last sign-in'], rows),
  );
}

export function printLink(username: string, command: Command): Promise<void> {
  return withUser(username, (tools, user) => printUserLink(tools, user, command));
}

export function resetPassword(username: string, command: Command): Promise<void> {
  return withUser(username, async (tools, user) => {
    await tools.users.resetPassword(COMMAND_LINE, user);
    await printUserLink(tools, user, command);
  });
}

export function resetSecondFactor(username: string, command: Command): Promise<void> {
  return withUser(username, async ({ users }, user) => {
    await users.setSecondFactor(COMMAND_LINE, user, null);
    printResult(
      command,
      describeUser({ ...user, secondFactor: null }),
      () => `${user.username} has no second factor now.`,
    );
  });
}

export const disableUser = (username: string, command: Command) => setDisabled(username, true, command);
export const enableUser = (username: string, command: Command) => setDisabled(username, false, command);

function setDisabled(username: string, disabled: boolean, command: Command): Promise<void> {
  return withUser(username, async ({ users }, user) => {
    const changed = describeUser(await users.update(COMMAND_LINE, user, { disabled }));
    printResult(command, changed, () => `${user.username} is ${disabled ? 'disabled' : 'enabled'}.`);
  });
}

function withUser(username: string, work: (tools: AccessTools, user: UserRow) => Promise<void>): Promise<void> {
  return withRuntime(
    async (runtime) => {
      const tools = createAccessServices(runtime);
      const user = await tools.users.find({ username: username.trim().toLowerCase() });
      if (!user) throw new InputError(`there is no user ${JSON.stringify(username)}; see: dragoman user list`);
      await work(tools, user);
    },
    { access: 'update' },
  );
}

async function printUserLink({ links }: AccessTools, user: UserRow, command: Command): Promise<void> {
  const link = await links.issueForUser(COMMAND_LINE, user);
  printResult(
    command,
    { username: user.username, ...link },
    ({ username, url, expiresAt }) => `This link signs ${username} in once, until ${expiresAt.toISOString()}:\n${url}`,
  );
}

function describeGrant({ role, siteId, ward }: Grant): string {
  return `${role} (${siteId ?? 'every site'}${ward ? `, ${ward.unit}` : ''})`;
}
