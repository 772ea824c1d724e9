import type { EntityManager } from 'typeorm';
import { AuditRow, COMMAND_LINE_ACTOR } from '#tables/console';
import type { Runtime } from './host/runtime.js';

type AuditEntry = Pick<AuditRow, 'siteId' | 'action' | 'subject'> & { detail?: object };

/** Writes to the console's audit log directly: loading the console for that would double a command's time. */
export async function recordAuditEntry({ clock }: Runtime, manager: EntityManager, entry: AuditEntry): Promise<void> {
  await manager.insert(AuditRow, { detail: {}, ...entry, at: clock.now(), actor: COMMAND_LINE_ACTOR });
}
