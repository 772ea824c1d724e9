import { join } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '#input';
import { routeMailToFiles } from '#services/notifier';
import { readMailRoute } from '#tables/notifier';
import { recordAuditEntry } from '../command-audit.js';
import { withRuntime } from '../host/runtime.js';
import { printResult } from '../output.js';

export async function switchMailToFiles(command: Command): Promise<void> {
  const result = await withRuntime(
    (runtime) =>
      runtime.dataSource.transaction(async (manager) => {
        if ((await readMailRoute(manager)).isServed)
          throw new InputError('a server with SMTP_URL ran within the last 20 seconds; stop it first');
        await routeMailToFiles(manager);
        await recordAuditEntry(runtime, manager, { siteId: null, action: 'mail.use-files', subject: 'mail' });
        return { folder: join(runtime.settings.dataDir, 'mail') };
      }),
    { access: 'update' },
  );
  printResult(
    command,
    result,
    ({ folder }) =>
      `Without SMTP_URL, mail is now written to ${folder} and counts as sent. That includes mail that waits.`,
  );
}
