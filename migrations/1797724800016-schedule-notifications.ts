import type { MigrationInterface, QueryRunner } from 'typeorm';

interface Assignment {
  assignmentId: string;
  version: number;
  status: string;
}

type Content =
  | { type: 'assignment'; data: Assignment & { announce: boolean; substitute: object | null } }
  | { type: 'schedule'; data: { version: number; assignments: Assignment[]; substitute: object | null } };

interface DayState {
  schedule: Extract<Content, { type: 'schedule' }>['data'] | null;
  substitute: object | null;
  sessions: Record<string, { state: Assignment; announced: number; isAlone: boolean }>;
}

const SCHEDULE_DEFAULTS = JSON.stringify({ substitute: null, reason: null, lunch: null, onCall: [], calledIn: false });
const PENDING_STATUSES = ['provisional', 'assigned', 'accepted'];

/** Adds the fields that schedules of 1.0.0 lack, and builds each missing `briefing` row from its deliveries. */
export class ScheduleNotifications1797724800016 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(
      `UPDATE delivery SET content = jsonb_build_object(
         'formerShifts', coalesce((
           SELECT earlier.content #> '{data,shifts}' FROM delivery earlier
           WHERE (earlier.site_id, earlier.subject_id, earlier.kind) = (delivery.site_id, delivery.subject_id, 'schedule')
             AND earlier.sequence < delivery.sequence AND earlier.status = 'sent'
             AND earlier.content #> '{data,substitute}' IS NOT DISTINCT FROM delivery.content #> '{data,substitute}'
           ORDER BY earlier.sequence DESC LIMIT 1
         ), '[]'),
         'changed', jsonb_path_query_array(content, '$.data.assignments[*].assignmentId'),
         'sessionsOnly', false
       ) || jsonb_set(content, '{data}', $1::jsonb || (content -> 'data'))
       WHERE kind = 'schedule' AND NOT content ? 'formerShifts'`,
      [SCHEDULE_DEFAULTS],
    );
    await runner.query(
      `UPDATE briefing SET day = jsonb_set(day, '{schedule}', $1::jsonb || (day -> 'schedule'))
       WHERE day -> 'schedule' <> 'null' AND NOT day -> 'schedule' ? 'onCall'`,
      [SCHEDULE_DEFAULTS],
    );
    const rows = await runner.manager.query<
      { siteId: string; date: string; interpreterId: string; contents: Content[]; changedAt: Date }[]
    >(
      `SELECT site_id AS "siteId", content #>> '{data,date}' AS date, recipient_id AS "interpreterId",
         jsonb_agg(content ORDER BY sequence) AS contents, max(created_at) AS "changedAt"
       FROM delivery
       WHERE kind IN ('schedule', 'assignment') AND NOT EXISTS (
         SELECT FROM briefing
         WHERE (site_id, date::text, interpreter_id) = (delivery.site_id, content #>> '{data,date}', recipient_id)
       )
       GROUP BY 1, 2, 3`,
    );
    for (const { siteId, date, interpreterId, contents, changedAt } of rows) {
      await runner.query(
        'INSERT INTO briefing (site_id, date, interpreter_id, day, changed_at) VALUES ($1, $2, $3, $4, $5)',
        [siteId, date, interpreterId, JSON.stringify(replayDeliveries(contents)), changedAt],
      );
    }
  }

  async down(): Promise<void> {
    // The schema is unchanged, and 1.1.0 writes the same fields and rows.
  }
}

/** Duplicates the notifier's merge rules, so that later changes to them do not alter this migration. */
function replayDeliveries(contents: Content[]): DayState {
  const day: DayState = { schedule: null, substitute: null, sessions: {} };
  const mergeAssignment = (state: Assignment, isAlone: boolean) => {
    const stored = day.sessions[state.assignmentId] as DayState['sessions'][string] | undefined;
    if (stored && state.version < stored.announced) return;
    const wasAlone = stored?.announced === state.version && stored.isAlone;
    day.sessions[state.assignmentId] = { state, announced: state.version, isAlone: isAlone || wasAlone };
  };
  for (const { type, data } of contents) {
    if (type === 'assignment') {
      const { announce, substitute, ...assignment } = data;
      if (!day.schedule) day.substitute = substitute;
      mergeAssignment(assignment, true);
    } else if (!day.schedule || day.schedule.version < data.version) {
      for (const { assignmentId, version } of day.schedule?.assignments ?? []) {
        const { state } = day.sessions[assignmentId];
        const isListed = data.assignments.some((assignment) => assignment.assignmentId === assignmentId);
        if (isListed || state.version > version || !PENDING_STATUSES.includes(state.status)) continue;
        mergeAssignment({ ...state, version: version + 1, status: 'cancelled' }, false);
      }
      for (const assignment of data.assignments) mergeAssignment(assignment, false);
      day.schedule = data;
      day.substitute = data.substitute;
    }
  }
  return day;
}
