import type { Command } from 'commander';
import { recordAuditEntry } from '../command-audit.js';
import { withRuntime } from '../host/runtime.js';
import { printResult } from '../output.js';

export async function confirmClock(command: Command): Promise<void> {
  const result = await withRuntime(
    async (runtime) => {
      const { clockGuard, dataSource } = runtime;
      const clockJump = await clockGuard.getAnomaly();
      return dataSource.transaction(async (manager) => {
        const now = await clockGuard.confirm(manager);
        const detail = { lastTrusted: clockJump?.trustedAt ?? null };
        await recordAuditEntry(runtime, manager, {
          siteId: null,
          action: 'clock.confirm',
          subject: now.toISOString(),
          detail,
        });
        return { now, wasHeld: clockJump?.holdsWork ?? false };
      });
    },
    { access: 'update' },
  );
  printResult(
    command,
    result,
    ({ now, wasHeld }) =>
      `The time is confirmed as ${now.toISOString()}. ${wasHeld ? 'Suspended jobs resume within seconds.' : 'No jobs were suspended.'}`,
  );
}
