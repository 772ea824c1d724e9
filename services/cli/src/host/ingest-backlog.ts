import { pluralize } from '#format';
import { getErrorMessage } from '#input';
import { listBacklogs } from '#tables/ingest';
import type { Runtime } from './runtime.js';

/** Applies the messages that a running or stopped server has acknowledged and not yet applied. */
export async function applyIngestBacklog(runtime: Runtime): Promise<void> {
  if ((await listBacklogs(runtime.dataSource.manager)).length === 0) return;
  const { applyBacklogStandalone } = await import('#services/ingest');
  await applyBacklogStandalone(runtime);
}

/** For a command that only reads, and so may lack the key or the privilege to write. It warns instead of failing. */
export async function applyIngestBacklogOrWarn(runtime: Runtime): Promise<void> {
  try {
    await applyIngestBacklog(runtime);
  } catch (error) {
    const backlogs = await listBacklogs(runtime.dataSource.manager);
    const count = backlogs.reduce((total, { messageCount }) => total + messageCount, 0);
    const omitted = pluralize(count, 'acknowledged message');
    process.stderr.write(
      `dragoman: warning: the result omits ${omitted} that could not be applied: ${getErrorMessage(error)}\n`,
    );
  }
}
