import { type HistoryFileOptions, MAX_HISTORY_MEGABYTES, readSessionLog, type SessionLog } from '#department-files';
import { getSystemTimeZone } from '#time';
import { readUserFile } from '../user-file.js';
import { showStage } from '../command-progress.js';

export interface HistoryFlags extends Pick<HistoryFileOptions, 'dateOrder' | 'sheet' | 'skipBadRows'> {
  column?: Record<string, string>;
  timezone?: string;
  all?: boolean;
}

export interface HistoryFile extends SessionLog {
  timeZone: string;
}

export async function readHistoryFile(path: string, flags: HistoryFlags): Promise<HistoryFile> {
  const timeZone = flags.timezone || getSystemTimeZone();
  const bytes = await readUserFile(path, MAX_HISTORY_MEGABYTES);
  showStage(`Reading ${path}`);
  return { ...(await readSessionLog(bytes, path, { ...flags, columns: flags.column, timeZone })), timeZone };
}
