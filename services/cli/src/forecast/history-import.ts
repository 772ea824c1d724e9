import { type HistoryImport, type ImportContext, importHistory } from '#forecasting-store';
import { MAX_HISTORY_MEGABYTES } from '#department-files';
import { InputError } from '#input';
import { DEFAULT_SITE_ID } from '#reference';
import { COMMAND_LINE_ACTOR } from '#tables/console';
import { recordAuditEntry } from '../command-audit.js';
import type { FeedFile } from '../feeds/feed-file.js';
import type { Runtime } from '../host/runtime.js';
import { describeColumns } from './column-flag.js';
import type { HistoryFlags } from './history-file.js';
import { showStage } from '../command-progress.js';

export interface HistoryImportFlags extends HistoryFlags {
  site?: string;
  feed?: string;
  vendor?: string;
  dryRun?: boolean;
}

export function createImportContext({ clock, outbox }: Runtime): ImportContext {
  return { now: clock.now(), actor: COMMAND_LINE_ACTOR, outbox };
}

export async function importHistoryFile(
  runtime: Runtime,
  file: FeedFile,
  flags: HistoryImportFlags,
): Promise<HistoryImport> {
  const site = await runtime.sites.get(flags.site ?? DEFAULT_SITE_ID);
  const feed = flags.feed ? await runtime.feeds.find(site.id, flags.feed) : null;
  if (flags.feed && !feed) throw new InputError(`site ${site.id} has no feed ${JSON.stringify(flags.feed)}`);
  return importHistory(runtime.dataSource, site, await readBytes(file), file.path, {
    ...flags,
    ...createImportContext(runtime),
    columns: flags.column,
    onStage: (stage) => showStage(`${file.path}: ${stage}`),
    localCodes: feed?.settings.languageCodes,
    alongside: (manager, { importId, sessions, from, to }) => {
      const detail = { importId, sessions, from, to };
      return recordAuditEntry(runtime, manager, {
        siteId: site.id,
        action: 'history.import',
        subject: file.path,
        detail,
      });
    },
  });
}

async function readBytes({ path, open }: FeedFile): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of open()) {
    size += chunk.length;
    if (size > MAX_HISTORY_MEGABYTES * 2 ** 20)
      throw new InputError(`${path}: larger than the limit of ${MAX_HISTORY_MEGABYTES} MB`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

export function describeHistoryImport(file: string, result: HistoryImport): string[] {
  const { sessions, noShows, unfilled, calls, from, to, changed, saved, columns, covers, forecast, warnings } = result;
  const forecastChange = `Expected ED arrivals on ${forecast.date}: ${forecast.before.toFixed(1)} before, ${forecast.after.toFixed(1)} with this file.`;
  const state = !saved ? '; a dry run, so nothing was saved' : changed ? '' : ', all loaded before';
  const extraCounts = [
    noShows > 0 && `; no-shows: ${noShows}`,
    unfilled > 0 && `; without an interpreter: ${unfilled}`,
  ];
  return [
    `${file}: ${sessions} sessions from ${from} to ${to}${calls > 0 ? `, ${calls} by phone or video` : ''}${extraCounts.filter(Boolean).join('')}${state}`,
    ...[...describeColumns(columns).split('\n'), covers, forecastChange, ...warnings].map((line) => `  ${line}`),
  ];
}
