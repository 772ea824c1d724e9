import { getErrorMessage } from '#input';

export interface Finding {
  check: string;
  status: 'ok' | 'warning' | 'failed';
  /** What was found and, unless `status` is `ok`, how to fix it. */
  detail: string;
}

export const createOkFinding = (check: string, detail: string): Finding => ({ check, status: 'ok', detail });
export const createWarningFinding = (check: string, detail: string): Finding => ({ check, status: 'warning', detail });
export const createFailedFinding = (check: string, detail: string): Finding => ({ check, status: 'failed', detail });

/** Runs a check, and converts an exception into a failed finding that ends with `advice`. */
export async function runCheck(check: string, advice: string, run: () => Promise<Finding[]>): Promise<Finding[]> {
  try {
    return await run();
  } catch (error) {
    return [createFailedFinding(check, `${getErrorMessage(error).replace(/\.$/, '')}. ${advice}`.trim())];
  }
}
