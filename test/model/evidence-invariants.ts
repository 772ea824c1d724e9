import type { ModelState } from './operations.js';

const PROVEN_STATES = ['in-session', 'served', 'patient-declined', 'bilingual-clinician'];
/** The audited commands that can produce each kind of evidence. */
const SOURCE_ACTIONS = {
  'check-in': ['check-in'],
  'check-out': ['check-out'],
  coordinator: ['visit.settle'],
};

/** Checks that nothing is proven without evidence, and that each piece of evidence is an action that a person took. */
export async function findEvidenceViolations({ department }: ModelState): Promise<string[]> {
  const visits = await department.queryRows('SELECT * FROM dispatch_visit WHERE site_id = $1');
  const actions = await department.queryRows(
    `SELECT actor, coalesce(detail ->> 'action', action) AS action, coalesce(visit_id::text, subject) AS visit_id
     FROM console_audit LEFT JOIN assignment ON assignment.id::text = detail ->> 'assignmentId'
     WHERE console_audit.site_id = $1 AND action IN ('assignment.act', 'visit.settle')`,
  );
  return visits.flatMap((visit) => {
    const { evidence } = visit;
    const isStated = (key: string, instant: Date | null) =>
      instant === null || evidence.some((entry) => entry[key] === instant.toISOString());
    const hasSource = ({ kind, by }) =>
      actions.some(
        (row) => row.visit_id === visit.id && row.actor === by && SOURCE_ACTIONS[kind]?.includes(row.action),
      );
    const isProven = PROVEN_STATES.includes(visit.state);
    const hasSessionEnd = isProven || visit.status === 'unconfirmed';
    const violations = {
      'is proven without evidence': (isProven || visit.confirmed || visit.status === 'served') && evidence.length === 0,
      'is unconfirmed despite evidence': visit.status === 'unconfirmed' && evidence.length > 0,
      'has evidence that nobody gave': !evidence.every(hasSource),
      'names who served, without proof': !isProven && (visit.mode ?? visit.interpreter_name) !== null,
      'has a start that nobody stated': !isStated('start', visit.started_at),
      'has an end that nobody stated': hasSessionEnd && !isStated('end', visit.ended_at),
    };
    return Object.entries(violations).flatMap(([text, isViolated]) =>
      isViolated ? `${visit.location} ${text}: ${JSON.stringify(evidence)}` : [],
    );
  });
}
