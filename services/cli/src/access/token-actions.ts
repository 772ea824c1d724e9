import type { Command } from 'commander';
import { type NewToken, newTokenSchema } from '#api';
import { InputError } from '#input';
import { DEFAULT_SITE_ID, parseInput } from '#reference';
import { createAccessServices, COMMAND_LINE } from '#services/console/cli';
import type { TokenRow } from '#tables/console';
import { withRuntime } from '../host/runtime.js';
import { formatTable, printResult } from '../output.js';

export interface TokenFlags {
  role: NewToken['role'];
  site?: string;
  agency?: string;
  days?: number;
}

const withoutDigest = ({ digest, ...token }: TokenRow) => token;

export async function createToken(name: string, flags: TokenFlags, command: Command): Promise<void> {
  const { role, site, agency, days } = flags;
  if ((role === 'agency') !== (agency !== undefined)) throw new InputError('--role agency and --agency go together');
  const siteId = site ?? (role === 'agency' ? DEFAULT_SITE_ID : null);
  const newToken = parseInput(newTokenSchema, { name, role, siteId, agencyId: agency, expiresInDays: days }, 'token');
  const { token, secret } = await withRuntime((runtime) =>
    createAccessServices(runtime).tokens.create(COMMAND_LINE, newToken),
  );
  printResult(
    command,
    { ...withoutDigest(token), secret },
    () => `Token ${token.id}. Its secret is shown only now; send it as Authorization: Bearer SECRET.\n${secret}`,
  );
}

export async function listTokens(command: Command): Promise<void> {
  const tokens = await withRuntime((runtime) => createAccessServices(runtime).tokens.list(), { access: 'read' });
  const rows = tokens.map(({ id, name, role, agencyId, siteId, lastUsedAt, expiresAt, revokedAt }) => [
    id,
    name,
    agencyId ? `agency (${agencyId})` : role,
    siteId ?? 'every site',
    lastUsedAt?.toISOString() ?? 'never',
    revokedAt ? 'revoked' : (expiresAt?.toISOString() ?? 'never'),
  ]);
  printResult(command, tokens.map(withoutDigest), () =>
    rows.length === 0 ? 'There are no tokens.' : formatTable(['Id', 'Name', 'Role', 'Site', 'Last used', 'Ends'], rows),
  );
}

export function revokeToken(idOrName: string, command: Command): Promise<void> {
  return withRuntime(
    async (runtime) => {
      const { tokens } = createAccessServices(runtime);
      const matches = (await tokens.list()).filter(
        ({ id, name, revokedAt }) => id === idOrName || (name === idOrName && !revokedAt),
      );
      if (matches.length !== 1) {
        const problem = matches.length === 0 ? 'there is no token' : 'give an id, since several tokens are named';
        throw new InputError(`${problem} ${JSON.stringify(idOrName)}; see: dragoman token list`);
      }
      await tokens.revoke(COMMAND_LINE, matches[0]);
      printResult(command, { id: matches[0].id, revoked: true }, ({ id }) => `Token ${id} is revoked.`);
    },
    { access: 'update' },
  );
}
