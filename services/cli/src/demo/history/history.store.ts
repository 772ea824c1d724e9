import { Any, type EntityManager, type EntityTarget, type ObjectLiteral } from 'typeorm';
import { Assignment, DispatchDayRow, DispatchVisit, Shift } from '#tables/dispatcher';
import { AgencyOrder, Evening, OrderLine, Plan } from '#tables/optimizer';
import type { SimulatedHistory } from './past-days.js';

/** Stores only the evening and its plan, as a draft for the optimizer to order. */
export async function storeDraft(manager: EntityManager, { evening, plan }: SimulatedHistory[number]): Promise<void> {
  await insert(manager, Evening, [{ ...evening, status: 'draft', approvedPlanId: null, orderedAt: null, version: 0 }]);
  await insert(manager, Plan, [{ ...plan, approvedAt: null, approvedBy: null }]);
}

export async function storeDays(manager: EntityManager, siteId: string, history: SimulatedHistory): Promise<void> {
  const dates = history.map(({ evening }) => evening.date);
  const days = history.map(({ evening: { date }, lines }): DispatchDayRow => ({
    ...{ siteId, date, planVersion: 1, early: false },
    hires: lines.map((line) => ({ ...line, lineId: line.id })),
    ...{ forecastVersion: 0, forecast: null, minutesByBookedLength: {} },
  }));
  const evenings = history.map(({ evening }) => evening);
  const plans = history.map(({ plan }) => plan);
  const orders = history.flatMap(({ orders }) => orders);
  const lines = history.flatMap(({ lines }) => lines);
  const shifts = history.flatMap(({ shifts }) => shifts);
  const visits = history.flatMap(({ visits }) => visits);
  const assignments = history.flatMap(({ assignments }) => assignments);
  await manager.delete(DispatchDayRow, { siteId, date: Any(dates) });
  await insert(manager, DispatchDayRow, days);
  await insert(manager, Evening, evenings);
  await insert(manager, Plan, plans);
  await insert(manager, AgencyOrder, orders);
  await insert(manager, OrderLine, lines);
  // The dispatcher has already drawn up the last night's shifts.
  await insert(manager, Shift, shifts, 'ON CONFLICT DO NOTHING');
  await insert(manager, DispatchVisit, visits);
  await insert(manager, Assignment, assignments);
  await manager.query(
    `UPDATE shift SET worked_minutes = worked.minutes
       FROM (SELECT date, interpreter_id, extract(epoch FROM sum(ends_at - starts_at)) / 60 AS minutes
             FROM assignment WHERE site_id = $1 AND date = ANY($2) AND status = 'completed' GROUP BY 1, 2) AS worked
       WHERE (shift.site_id, shift.date, shift.interpreter_id) = ($1, worked.date, worked.interpreter_id)`,
    [siteId, dates],
  );
}

/** One JSON parameter for all rows: TypeORM's own insert takes seconds over thousands. */
async function insert<Row extends ObjectLiteral>(
  manager: EntityManager,
  entity: EntityTarget<Row>,
  rows: Row[],
  onConflict = '',
): Promise<void> {
  if (rows.length === 0) return;
  const { tableName, columns: allColumns } = manager.connection.getMetadata(entity);
  // Columns that `rows` omit keep their defaults.
  const columns = allColumns.filter(({ propertyName }) => propertyName in rows[0]);
  const names = columns.map(({ databaseName }) => `"${databaseName}"`).join();
  const values = rows.map((row) =>
    Object.fromEntries(columns.map(({ databaseName, propertyName }) => [databaseName, row[propertyName] as unknown])),
  );
  await manager.query(
    `INSERT INTO ${tableName} (${names}) SELECT ${names} FROM json_populate_recordset(NULL::${tableName}, $1) ${onConflict}`,
    [JSON.stringify(values)],
  );
}
