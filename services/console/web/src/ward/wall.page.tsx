import type { Wall } from '#api';
import { getMinutesBetween } from '#time';
import { useApiQuery } from '../api/api-hooks';
import { VISIT_CLASSES } from '../text/labels';
import { createLanguageFormatter } from '../text/language-names';
import { formatMinutes, EMPTY_VALUE } from '../text/number-format';
import { createTimeFormatter } from '../text/time-format';
import { Card } from '../ui/card';
import { DataTable, TwoLines } from '../ui/data-table';
import { EmptyState } from '../ui/empty-state';
import { LinkPage } from '../ui/link.page';
import { StatusBadge } from '../ui/status-badge';
import { getProgressStatus } from './ward-text';
import './ward.css';

type WallRequest = Wall['needs'][number];

/** Row limit per group, since a wall display cannot be scrolled. Waiting and unassigned requests are exempt. */
const MAX_ROWS_PER_GROUP = 6;

export default function WallPage() {
  const queryState = useApiQuery('GET /wall', {}, { everyMs: 10_000 });
  return (
    <LinkPage
      queryState={queryState}
      title="Interpreters now"
      about={({ siteName, timeZone, now }) => `${siteName} · ${createTimeFormatter(timeZone).formatTime(now)}`}
    >
      {(wall) => <WallView wall={wall} />}
    </LinkPage>
  );
}

function WallView({ wall: { now, needs, free, timeZone, languageNames } }: { wall: Wall }) {
  const [clock, languages] = [createTimeFormatter(timeZone), createLanguageFormatter(Object.entries(languageNames))];
  const isUnderWay = ({ stage, expectedAt }: WallRequest) =>
    stage === 'here' || (stage === 'call' && (expectedAt ?? now) <= now);
  const waiting = needs.filter((request) => !isUnderWay(request) && request.dueAt <= now);
  const groups = {
    'Waiting now': waiting.toSorted(
      (left, right) => Number(right.class === 'emergency') - Number(left.class === 'emergency'),
    ),
    'Next two hours': needs.filter((request) => !isUnderWay(request) && request.dueAt > now),
    'In session': needs.filter(isUnderWay),
  };
  const renderAssignee = (request: WallRequest) => {
    const { stage, vendors, interpreters, expectedAt } = request;
    if (expectedAt === null) return <StatusBadge status={getProgressStatus(request)} />;
    return `${stage === 'call' ? vendors[0].name : interpreters.join(', ')}, ${clock.formatTime(expectedAt)}`;
  };
  return (
    <div className="wall">
      <div className="stack">
        {Object.entries(groups).map(([title, rows]) => (
          <Card flush key={title} title={`${title} (${rows.length})`}>
            <DataTable
              label={title}
              rows={rows.filter(
                (request, index) =>
                  index < MAX_ROWS_PER_GROUP || request.expectedAt === null || waiting.includes(request),
              )}
              getKey={({ id }) => id}
              columns={[
                { title: 'Language', cell: ({ language }) => languages.getName(language) },
                {
                  title: 'Unit',
                  cell: (request) => `${request.unit ?? EMPTY_VALUE} · ${VISIT_CLASSES[request.class]}`,
                },
                {
                  title: rows === groups['Waiting now'] ? 'Waited' : 'Due',
                  cell: (request) =>
                    waiting.includes(request)
                      ? formatMinutes(getMinutesBetween(new Date(request.dueAt), new Date(now)))
                      : clock.formatTime(request.dueAt),
                },
                { title: 'Interpreter', cell: renderAssignee },
              ]}
            />
          </Card>
        ))}
      </div>
      <Card title={`Free now (${free.length})`}>
        {free.length === 0 && <EmptyState title="Nobody is free" />}
        {free.map((person, index) => (
          <TwoLines key={index} under={languages.formatList(person.languages)}>
            {person.name}
          </TwoLines>
        ))}
      </Card>
    </div>
  );
}
