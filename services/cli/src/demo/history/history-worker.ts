import { parentPort, workerData } from 'node:worker_threads';
import { CAMPUS_PROFILE, PAPER_PROFILE } from '#synthetic';
import type { DemoDepartment } from './department.js';
import { simulatePastDays } from './past-days.js';

/** A profile has functions, which cannot be sent to a thread. */
export type HistoryTask = DemoDepartment & { isCampus: boolean; batches: string[][] };

const { isCampus, batches, hospital, ...rest } = workerData as HistoryTask;
const department = { ...rest, hospital: { ...hospital, profile: isCampus ? CAMPUS_PROFILE : PAPER_PROFILE } };
void (async () => {
  for (const dates of batches)
    parentPort?.postMessage(dates.length > 0 ? await simulatePastDays(department, dates) : []);
})();
