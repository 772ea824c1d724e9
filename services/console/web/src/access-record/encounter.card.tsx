import type { AccessRecordEncounter, AccessRecordSession } from '#api';
import { describeRecordedSession, pluralize } from '#format';
import { formatTimes } from '../sessions/session-text';
import { useSite } from '../shell/site-context';
import { MODES, VISIT_CLASSES } from '../text/labels';
import { EMPTY_VALUE } from '../text/number-format';
import { formatFullDate, type TimeFormatter } from '../text/time-format';
import { Card } from '../ui/card';
import { type Column, DataTable, TwoLines } from '../ui/data-table';
import { Notice } from '../ui/notice';

interface Props {
  encounter: AccessRecordEncounter;
  languageNames: Record<string, string>;
}

const formatInstant = (clock: TimeFormatter, instant: string) =>
  `${clock.formatDate(instant)}, ${clock.formatTime(instant)}`;

export function EncounterCard({ encounter, languageNames }: Props) {
  const { clock } = useSite();
  const { start, end, language, location, sessions, gaps, openSessionCount } = encounter;
  const period = [start, end].flatMap((instant) => (instant ? formatInstant(clock, instant) : [])).join(' to ');
  const title = [VISIT_CLASSES[encounter.class], period].filter(Boolean).join(' · ');
  const about = [
    language ? languageNames[language] : 'Language not known',
    location,
    sessions.length === 0 && 'No session is recorded',
    openSessionCount > 0 && `${pluralize(openSessionCount, 'session')} waiting or in progress`,
  ];
  return (
    <Card flush title={title} about={about.filter(Boolean).join(' · ')}>
      <DataTable label={`Sessions, ${title}`} rows={sessions} columns={buildColumns(clock, languageNames)} />
      {gaps.length > 0 && (
        <div className="access-record-gaps">
          <Notice tone="bad" title="Gap: dates with no confirmed session or waiver">
            {gaps.map(({ from, to }) => [...new Set([from, to])].map(formatFullDate).join(' to ')).join('; ')}
          </Notice>
        </div>
      )}
    </Card>
  );
}

function buildColumns(clock: TimeFormatter, languageNames: Props['languageNames']): Column<AccessRecordSession>[] {
  return [
    {
      title: 'Time',
      kind: 'unbroken',
      cell: ({ dueAt, startedAt, endedAt, minutes }) => {
        const times = formatTimes(clock, startedAt, endedAt) ?? `Due at ${clock.formatTime(dueAt)}`;
        return (
          <TwoLines under={minutes === null ? times : `${times} · ${minutes} min`}>
            {clock.formatDate(startedAt ?? dueAt)}
          </TwoLines>
        );
      },
    },
    {
      title: 'Encounter type',
      cell: ({ type, language, seat }) => (
        <TwoLines under={seat > 1 ? 'Second interpreter' : languageNames[language]}>{type ?? 'Not stated'}</TwoLines>
      ),
    },
    { title: 'Outcome', cell: (session) => describeRecordedSession(session).outcome },
    { title: 'Modality', kind: 'unbroken', cell: ({ mode }) => (mode ? MODES[mode] : EMPTY_VALUE) },
    { title: 'Interpreter', cell: (session) => describeRecordedSession(session).interpreter ?? EMPTY_VALUE },
    {
      title: 'Credentials on that date',
      cell: (session) => describeRecordedSession(session).credentials ?? EMPTY_VALUE,
    },
    {
      title: 'Evidence',
      cell: ({ evidence }) => (
        <div>
          {evidence.length === 0 && 'None'}
          {evidence.map(({ description, at, note }, index) => (
            <TwoLines key={index} under={[formatInstant(clock, at), note].filter(Boolean).join(' · ')}>
              {description}
            </TwoLines>
          ))}
        </div>
      ),
    },
  ];
}
