import type { Command } from 'commander';
import type { HistoryImport } from '#forecasting-store';
import { pluralize } from '#format';
import { splitFile } from '#hl7';
import { InputError } from '#input';
import { FeedImporter, type ImportSummary } from '#services/ingest';
import { LanguageReviewRow } from '#tables/ingest';
import { IsNull } from 'typeorm';
import { describeHistoryImport, type HistoryImportFlags, importHistoryFile } from '../forecast/history-import.js';
import { withRuntime } from '../host/runtime.js';
import { withServices } from '../host/service-host.js';
import { sanitizeForTerminal, printResult } from '../output.js';
import { type FeedFile, openFeedFile } from './feed-file.js';
import { showBytesRead } from '../command-progress.js';

const MAX_LISTED_VALUES = 10;

export type ImportFlags = HistoryImportFlags;

type FileResult = { file: string } & (
  ({ format: 'hl7' | 'fhir' } & ImportSummary) | ({ format: 'history' } & HistoryImport)
);

export async function importFiles(paths: string[], flags: ImportFlags, command: Command): Promise<void> {
  const files: FeedFile[] = [];
  for (const path of paths) files.push(await openFeedFile(path));
  if (flags.dryRun && files.some(({ format }) => format !== 'other')) {
    throw new InputError('--dry-run is for session history; "dragoman inspect" shows how a feed file is read');
  }
  const result = await withRuntime(
    (runtime) =>
      withServices(runtime, files.some(({ format }) => format !== 'other') ? ['ingest'] : [], async (host) => {
        const results: FileResult[] = [];
        for (const file of files) {
          const outcome =
            file.format === 'other'
              ? importHistoryFile(runtime, file, flags).then((done): FileResult => ({
                  file: file.path,
                  format: 'history',
                  ...done,
                }))
              : importFeed(host.get('ingest', FeedImporter), file, flags);
          results.push(
            await outcome.catch((error: unknown) => Promise.reject(addLoadedFileCount(error, results.length))),
          );
        }
        const where = { language: IsNull(), ...(flags.site && { siteId: flags.site }) };
        const inReview = await runtime.dataSource.manager.find(LanguageReviewRow, {
          where,
          order: { messages: 'DESC' },
        });
        return { files: results, languagesInReview: [...new Set(inReview.map(({ value }) => value))] };
      }),
    { access: flags.dryRun ? 'preview' : 'create' },
  );
  printResult(command, result, ({ files: results, languagesInReview }) =>
    [...results.flatMap(describeFileResult), ...describeReview(languagesInReview)].map(sanitizeForTerminal).join('\n'),
  );
}

async function importFeed(
  importer: FeedImporter,
  { path, format, open }: FeedFile,
  flags: ImportFlags,
): Promise<FileResult> {
  const openWithProgress = () => showBytesRead(`Importing ${path}`, open());
  const target = { siteId: flags.site, feedId: flags.feed };
  return format === 'hl7'
    ? { file: path, format, ...(await importer.importHl7(splitFile(openWithProgress(), path), target)) }
    : { file: path, format: 'fhir', ...(await importer.importFhir(openWithProgress, path, target)) };
}

function addLoadedFileCount(error: unknown, filesDone: number): Error {
  const failure = error instanceof Error ? error : new Error(String(error));
  if (filesDone > 0) failure.message += ` (${pluralize(filesDone, 'earlier file was', 'earlier files were')} loaded)`;
  return failure;
}

function describeFileResult(result: FileResult): string[] {
  if (result.format === 'history') return describeHistoryImport(result.file, result);
  const { file, applied, ignored, rejected, repeated, withWarnings, rejections } = result;
  const counts = Object.entries({ ignored, rejected, 'loaded before': repeated, 'with warnings': withWarnings })
    .filter(([, count]) => count > 0)
    .map(([label, count]) => `${count} ${label}`);
  return [
    `${file}: ${[`${applied} applied`, ...counts].join(', ')}`,
    ...rejections.map(({ message, journalId, reason }) => `  message ${message} (journal ${journalId}): ${reason}`),
    ...(rejected > rejections.length ? ['  For the rest: dragoman journal list --status rejected'] : []),
  ];
}

function describeReview(values: string[]): string[] {
  if (values.length === 0) return [];
  const more = values.length > MAX_LISTED_VALUES ? ` and ${values.length - MAX_LISTED_VALUES} more` : '';
  const named = values.slice(0, MAX_LISTED_VALUES).map((value) => JSON.stringify(value));
  return [`Language values that wait to be mapped in the console: ${named.join(', ')}${more}`];
}
