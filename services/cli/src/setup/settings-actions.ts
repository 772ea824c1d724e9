import { basename } from 'node:path';
import type { Command } from 'commander';
import type { EntityManager } from 'typeorm';
import { lockForTransaction } from '#database';
import { DEFAULT_SITE_ID } from '#reference';
import { recordAuditEntry } from '../command-audit.js';
import { type Runtime, withRuntime } from '../host/runtime.js';
import { printResult } from '../output.js';
import { applySettingsChanges, createSiteFile, readSettingsChanges } from './settings-file.js';

export async function showSettings({ site }: { site: string }): Promise<void> {
  const siteFile = await withRuntime((runtime) => describeSite(runtime, site, runtime.dataSource.manager), {
    access: 'preview',
  });
  process.stdout.write(`${JSON.stringify(siteFile, null, 2)}\n`);
}

/** The file holds only what changes. A site that does not exist is created, with defaults for the rest. */
export async function importSettings(path: string, options: { site?: string }, command: Command): Promise<void> {
  const changes = await readSettingsChanges(path);
  const id = options.site ?? (typeof changes.id === 'string' ? changes.id : DEFAULT_SITE_ID);
  const saved = await withRuntime((runtime) =>
    runtime.dataSource.transaction(async (manager) => {
      await lockForTransaction(manager, `reference:${id}`);
      const current = (await runtime.sites.find(id, manager))
        ? await describeSite(runtime, id, manager)
        : createSiteFile(id, (await runtime.sites.get(DEFAULT_SITE_ID, manager)).timeZone);
      const { agencies, feeds, ...site } = applySettingsChanges(current, changes, path);
      await runtime.sites.save(site, manager);
      await runtime.agencies.save(id, agencies, manager);
      await runtime.feeds.save(id, feeds, manager);
      await recordAuditEntry(runtime, manager, {
        siteId: id,
        action: 'settings.import',
        subject: basename(path),
        detail: changes,
      });
      return describeSite(runtime, id, manager);
    }),
  );
  printResult(
    command,
    saved,
    ({ name, timeZone }) => `Saved the settings of ${name} (${id}), in the time zone ${timeZone}.`,
  );
}

async function describeSite({ sites, agencies, feeds }: Runtime, siteId: string, manager: EntityManager) {
  const { id, name, timeZone, settings } = await sites.get(siteId, manager);
  return {
    id,
    name,
    timeZone,
    settings,
    agencies: await agencies.list(id, manager),
    feeds: await feeds.list(id, manager),
  };
}
