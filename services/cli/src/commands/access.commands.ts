import { type Command, Option } from 'commander';
import type { TokenFlags } from '../access/token-actions.js';
import type { UserFlags } from '../access/user-actions.js';
import { parseCommaList, createIntegerParser } from '../option-parsers.js';

const ROLES = ['administrator', 'coordinator', 'it', 'requester', 'compliance'];

const createRoleOption = (roles: string[]) =>
  new Option('--role <role>', 'what it may do').choices(roles).makeOptionMandatory();
const importUserActions = () => import('../access/user-actions.js');
const importTokenActions = () => import('../access/token-actions.js');

export function registerAccessCommands(program: Command): void {
  registerUserCommands(program.command('user').description("manage the console's users"));
  registerTokenCommands(program.command('token').description('manage API tokens'));
}

function registerUserCommands(user: Command): void {
  user
    .command('add <username>')
    .description('add a user, and print a link with which they sign in and choose a password')
    .addOption(createRoleOption(ROLES))
    .option('--site <ids>', 'the sites where the role holds (default: every site)', parseCommaList)
    .option('--unit <unit>', 'with --role requester: the one unit that they ask for (default: every unit)')
    .option('--name <name>', 'the name to show (default: the username)')
    .action(async (username: string, flags: UserFlags, command: Command) => {
      await (await importUserActions()).addUser(username, flags, command);
    });
  user
    .command('list')
    .description('list users')
    .action(async (_flags: object, command: Command) => (await importUserActions()).listUsers(command));

  const userSubcommands = [
    ['link', 'print a single-use sign-in link, which needs no second factor or single sign-on', 'printLink'],
    ['reset-password', "remove a user's password, end their sessions, and print a sign-in link", 'resetPassword'],
    ['reset-second-factor', "remove a user's second factor, and end their sessions", 'resetSecondFactor'],
    ['disable', 'stop a user from signing in, and end their sessions', 'disableUser'],
    ['enable', 'let a disabled user sign in again', 'enableUser'],
  ] as const;
  for (const [name, description, action] of userSubcommands) {
    user
      .command(`${name} <username>`)
      .description(description)
      .action(async (username: string, _flags: object, command: Command) => {
        await (await importUserActions())[action](username, command);
      });
  }
}

function registerTokenCommands(token: Command): void {
  token
    .command('create <name>')
    .description('create an API token, and print its secret this once')
    .addOption(createRoleOption([...ROLES, 'agency']))
    .option('--site <id>', 'the site that it opens (default: every site; for an agency, main)')
    .option('--agency <id>', 'with --role agency: whose orders it opens')
    .option('--days <days>', 'how long it lasts (default: until it is revoked)', createIntegerParser(1, 3650))
    .action(async (name: string, flags: TokenFlags, command: Command) => {
      await (await importTokenActions()).createToken(name, flags, command);
    });
  token
    .command('list')
    .description('list API tokens')
    .action(async (_flags: object, command: Command) => (await importTokenActions()).listTokens(command));
  token
    .command('revoke <token>')
    .description('revoke an API token, by its id or name')
    .action(async (idOrName: string, _flags: object, command: Command) => {
      await (await importTokenActions()).revokeToken(idOrName, command);
    });
}
