import { Link } from 'react-router';
import type { AccessEntry } from '#api';
import { useApi, usePagedQuery } from '../api/api-hooks';
import { formatEvidenceSources } from '../sessions/session-text';
import { useSite } from '../shell/site-context';
import { MODES, VISIT_CLASSES, VISIT_STATUSES } from '../text/labels';
import { formatMinutes, EMPTY_VALUE } from '../text/number-format';
import { formatShortDate } from '../text/time-format';
import { DownloadLink } from '../ui/button';
import { Card } from '../ui/card';
import { TwoLines } from '../ui/data-table';
import { EmptyState } from '../ui/empty-state';
import { PagedTable } from '../ui/paged-table';
import { StatusBadge } from '../ui/status-badge';
import { AccessTotalsView } from './access-totals.view';
import type { ReportProps } from './report-props';

const WAIVERS = { 'patient-declined': 'The patient declined', 'bilingual-clinician': 'Bilingual clinician' };

function describeSource({ evidence, importId, logName }: AccessEntry): string {
  const log = importId && `Listed in ${logName ?? 'an imported log'}`;
  return [evidence.length > 0 && formatEvidenceSources(evidence), log].filter(Boolean).join('. ');
}

export function AccessView({ range }: ReportProps) {
  return (
    <>
      <AccessTotalsView range={range} />
      <AccessLog range={range} />
    </>
  );
}

function AccessLog({ range }: ReportProps) {
  const { clock, languages, getPagePath } = useSite();
  const pages = usePagedQuery('GET /sites/:siteId/reports/language-access', { query: range });
  const csv = useApi().buildUrl('GET /sites/:siteId/reports/language-access.csv', { query: range });
  return (
    <Card
      flush
      title="Language-access log"
      about="This log shows each request for an interpreter and how it was met. It has no patient names."
      actions={<DownloadLink href={csv}>Download CSV</DownloadLink>}
    >
      <PagedTable
        label="Language-access log"
        pages={pages}
        empty={<EmptyState title="No sessions in this period" />}
        columns={[
          {
            title: 'Due',
            kind: 'unbroken',
            cell: ({ date, dueAt, hasTime }) => (hasTime ? clock.formatDayAndTime(dueAt) : formatShortDate(date)),
          },
          { title: 'Language', cell: ({ language }) => languages.getName(language) },
          {
            title: 'Visit',
            cell: (entry) => (
              <TwoLines under={entry.location}>{entry.class ? VISIT_CLASSES[entry.class] : 'Not recorded'}</TwoLines>
            ),
          },
          {
            title: 'Wait',
            kind: 'number',
            cell: ({ waitMinutes }) => (waitMinutes === null ? EMPTY_VALUE : formatMinutes(waitMinutes)),
          },
          { title: 'Modality', cell: ({ mode }) => (mode ? MODES[mode] : EMPTY_VALUE) },
          {
            title: 'Interpreter',
            cell: ({ interpreterName, vendorName, seat }) => (
              <TwoLines under={seat > 1 && 'Second interpreter'}>
                {interpreterName ?? vendorName ?? EMPTY_VALUE}
              </TwoLines>
            ),
          },
          {
            title: 'Outcome',
            cell: ({ status, waiver }) => (
              <TwoLines under={waiver && WAIVERS[waiver]}>
                <StatusBadge status={VISIT_STATUSES[status]} />
              </TwoLines>
            ),
          },
          {
            title: 'Evidence',
            cell: (entry) =>
              entry.source === 'dispatch' && entry.status === 'unconfirmed' ? (
                <TwoLines under={describeSource(entry)}>
                  <Link to={getPagePath(`sessions?view=day&date=${entry.date}`)}>Record the outcome</Link>
                </TwoLines>
              ) : (
                describeSource(entry) || EMPTY_VALUE
              ),
          },
        ]}
      />
    </Card>
  );
}
