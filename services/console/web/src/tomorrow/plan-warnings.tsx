import type { Plan } from '#api';
import { pluralize } from '#format';
import { Notice } from '../ui/notice';

/** Warning codes that the coordinator can act on. Other warnings are shown as notes. */
const ACTIONABLE_CODES = [
  'stale-feed',
  'no-forecast',
  'pin',
  'late',
  'fallback',
  'target-missed',
  'team-apart',
  'inpatient-uncovered',
];

type Warnings = Pick<Plan, 'warnings'>;

const isNote = ({ severity, code }: Plan['warnings'][number]) =>
  severity === 'warning' && !ACTIONABLE_CODES.includes(code);

function Messages({ warnings }: Warnings) {
  const messages = [...new Set(warnings.map(({ message }) => message))];
  return (
    <ul className={messages.length > 1 ? 'bullets' : undefined}>
      {messages.map((message) => (
        <li key={message}>{message}</li>
      ))}
    </ul>
  );
}

export function PlanWarnings({ warnings }: Warnings) {
  return (['critical', 'warning'] as const).map((severity) => {
    const shown = warnings.filter((warning) => warning.severity === severity && !isNote(warning));
    return (
      shown.length > 0 && (
        <Notice key={severity} tone={severity === 'critical' ? 'bad' : 'warning'}>
          <Messages warnings={shown} />
        </Notice>
      )
    );
  });
}

export function PlanNotes({ warnings }: Warnings) {
  const notes = warnings.filter(isNote);
  if (notes.length === 0) return null;
  return (
    <details className="card plan-notes">
      <summary>{pluralize(notes.length, 'note')} on this plan</summary>
      <Messages warnings={notes} />
    </details>
  );
}
