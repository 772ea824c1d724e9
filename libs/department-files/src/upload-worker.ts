import { isInputError } from '#input';
import { type ColumnOptions, readColumns } from '#tabular';
import { BILL_COLUMNS } from './bills/bill-columns.js';
import { BILL_TABLE_OPTIONS, readBill } from './bills/bill.reader.js';
import { HISTORY_COLUMNS } from './history/history-columns.js';
import { LOG_TABLE_OPTIONS, readSessionLog } from './history/history.reader.js';
import { readRoster, readRosterColumns } from './roster.reader.js';

type SheetOptions = ColumnOptions & { sheet?: string };

/** The parsers that `parseUpload` can run. Their options and results must be structured-cloneable. */
const UPLOAD_PARSERS = {
  roster: readRoster,
  log: readSessionLog,
  bill: readBill,
  billColumns: (bytes: Buffer, fileName: string, options: SheetOptions) =>
    readColumns(bytes, fileName, BILL_COLUMNS, { ...options, ...BILL_TABLE_OPTIONS }),
  rosterColumns: readRosterColumns,
  logColumns: (bytes: Buffer, fileName: string, options: SheetOptions) =>
    readColumns(bytes, fileName, HISTORY_COLUMNS, { ...options, ...LOG_TABLE_OPTIONS }),
};

export type UploadParsers = typeof UPLOAD_PARSERS;

export interface UploadRequest {
  kind: keyof UploadParsers;
  bytes: Uint8Array;
  fileName: string;
  options: unknown;
}

export type UploadReply = { value: unknown } | { inputError: string };

export default async function handleUpload({ kind, bytes, fileName, options }: UploadRequest): Promise<UploadReply> {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  try {
    return { value: await UPLOAD_PARSERS[kind](buffer, fileName, options as never) };
  } catch (error) {
    // Structured cloning drops the name of an error's subclass.
    if (isInputError(error)) return { inputError: error.message };
    throw error;
  }
}
