import type { Piscina } from 'piscina';
import { InputError } from '#input';
import { checkWorkbookSize } from '#tabular';
import type { HistoryFileOptions, SessionLog } from './history/history.reader.js';
import { MAX_SCHEDULE_ROWS } from './schedule/schedule-table.js';
import type { UploadParsers, UploadReply, UploadRequest } from './upload-worker.js';

const IDLE_TIMEOUT_MS = 60_000;
const MAX_HEAP_MEGABYTES = 2048;

let pool: Promise<Piscina> | undefined;

/** Parses an uploaded file in a worker thread, so that the event loop keeps acknowledging feeds meanwhile. */
export async function parseUpload<Kind extends keyof UploadParsers>(
  kind: Kind,
  bytes: Buffer,
  fileName: string,
  options: Parameters<UploadParsers[Kind]>[2],
): Promise<Awaited<ReturnType<UploadParsers[Kind]>>> {
  // The check streams, and refuses an oversized roster sooner than a worker starts.
  if (kind === 'roster' || kind === 'rosterColumns') await checkWorkbookSize(bytes, fileName, MAX_SCHEDULE_ROWS);
  const request: UploadRequest = { kind, bytes, fileName, options };
  const reply = (await (await (pool ??= startPool())).run(request).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ERR_WORKER_OUT_OF_MEMORY') throw error;
    return {
      inputError: `${fileName}: needs more than ${MAX_HEAP_MEGABYTES} MB of memory; split it into several files`,
    };
  })) as UploadReply;
  if ('inputError' in reply) throw new InputError(reply.inputError);
  return reply.value as Awaited<ReturnType<UploadParsers[Kind]>>;
}

/** `readSessionLog` in a worker thread. `options` may have further properties that cannot be cloned. */
export function parseLogUpload(bytes: Buffer, fileName: string, options: HistoryFileOptions): Promise<SessionLog> {
  const { timeZone, dateOrder, sheet, skipBadRows, localCodes, vendor, columns, rememberedColumns } = options;
  const fileOptions = { timeZone, dateOrder, sheet, skipBadRows, localCodes, vendor, columns, rememberedColumns };
  return parseUpload('log', bytes, fileName, fileOptions);
}

/** One thread bounds the memory of concurrent uploads. When idle it does not keep the process alive. */
async function startPool(): Promise<Piscina> {
  const Pool = (await import('piscina')).default as unknown as typeof Piscina;
  const piscina = new Pool({
    filename: import.meta.resolve('#compiled/libs/department-files/src/upload-worker.js'),
    minThreads: 0,
    maxThreads: 1,
    idleTimeout: IDLE_TIMEOUT_MS,
    resourceLimits: { maxOldGenerationSizeMb: MAX_HEAP_MEGABYTES },
    recordTiming: false,
  });
  // A worker that fails between tasks is replaced, which must not end the process.
  piscina.on('error', () => undefined);
  return piscina;
}
