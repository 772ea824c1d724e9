import type { EntityManager } from 'typeorm';
import { isWorking, type OrderChanges, resolveLineDetails } from '#staffing';
import type { OrderLine } from '#tables/optimizer';
import { findKnownDemand } from '../ahead/appointments.js';
import type { DateState } from '../date-state.js';

/** Sets `requires` and `reportTo` on each added line, and `reportTo` on each moved line. */
export async function addLineDetails(
  manager: EntityManager,
  state: DateState,
  { added, moved, ended }: OrderChanges<OrderLine>,
): Promise<OrderChanges<OrderLine>> {
  if (added.length + moved.length === 0) return { added, moved, ended };
  const keptLines = state.hires
    .filter((line) => isWorking(line) && !ended.some((change) => change.line.id === line.id))
    .map((line) => ({ ...line, shifts: moved.find((change) => change.line.id === line.id)?.shifts ?? line.shifts }));
  const details = resolveLineDetails(
    state,
    [...keptLines, ...added],
    await findKnownDemand(manager, state.site, state.date),
  );
  return {
    added: added.map((hire, index) => ({ ...hire, ...details[keptLines.length + index] })),
    moved: moved.map((change) => ({
      ...change,
      reportTo: details[keptLines.findIndex(({ id }) => id === change.line.id)]?.reportTo,
    })),
    ended,
  };
}

/** Returns `lost` with the requirements of the visits that each would cover now, which may postdate its order. */
export async function addCurrentRequirements(
  manager: EntityManager,
  state: DateState,
  lost: readonly OrderLine[],
): Promise<OrderLine[]> {
  if (lost.length === 0) return [];
  const keptLines = state.hires.filter((line) => isWorking(line) && !lost.some(({ id }) => id === line.id));
  const details = resolveLineDetails(
    state,
    [...keptLines, ...lost],
    await findKnownDemand(manager, state.site, state.date),
  );
  return lost.map((line, index) => {
    const { requires, reportTo } = details[keptLines.length + index];
    const credential = [...new Set([line.requires, requires].flatMap((source) => source?.credential ?? []))];
    return {
      ...line,
      requires: (line.requires ?? requires) && { ...requires, ...line.requires, credential },
      reportTo: line.reportTo ?? reportTo,
    };
  });
}
