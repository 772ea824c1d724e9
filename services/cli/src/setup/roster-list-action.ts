import type { Command } from 'commander';
import { withReferenceData } from '../host/reference-access.js';
import { formatTable, printResult } from '../output.js';

export async function listRoster({ site }: { site: string }, command: Command): Promise<void> {
  const interpreters = await withReferenceData(async ({ sites, roster }) => roster.list((await sites.get(site)).id));
  const rows = interpreters.map((interpreter) => [
    interpreter.id,
    interpreter.name,
    interpreter.employment === 'part-time' ? `part-time (${interpreter.agencyId ?? 'own'})` : interpreter.employment,
    interpreter.languages.join(' '),
    interpreter.active ? '' : 'inactive',
  ]);
  printResult(command, interpreters, () =>
    rows.length > 0
      ? formatTable(['Id', 'Name', 'Employment', 'Languages', ''], rows)
      : 'The roster is empty. Load one with: dragoman roster import FILE',
  );
}
