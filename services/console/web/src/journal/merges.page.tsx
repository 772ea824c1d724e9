import { Merge } from 'lucide-react';
import { useState } from 'react';
import { Link } from 'react-router';
import type { PatientMergeEntry } from '#api';
import { usePagedQuery } from '../api/api-hooks';
import { ConfirmDialog } from '../forms/confirm.dialog';
import { useSite } from '../shell/site-context';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { TwoLines } from '../ui/data-table';
import { EmptyState } from '../ui/empty-state';
import { Page } from '../ui/page';
import { PagedTable } from '../ui/paged-table';
import { StatusBadge } from '../ui/status-badge';

const getMergeLabel = ({ controlId, journalId }: PatientMergeEntry) => controlId || `Entry ${journalId}`;

export default function MergesPage() {
  const { clock, languages, getPagePath: pathTo } = useSite();
  const pages = usePagedQuery('GET /sites/:siteId/merges', { query: {} });
  const [undoing, setUndoing] = useState<PatientMergeEntry | null>(null);
  const getLanguageName = (language: string | null) => (language ? languages.getName(language) : 'Not known');
  const renderMessageCell = (merge: PatientMergeEntry) => (
    <TwoLines under={merge.type ?? 'No longer in the journal'}>
      {merge.controlId ? (
        <Link to={pathTo(`journal?controlId=${encodeURIComponent(merge.controlId)}`)}>{merge.controlId}</Link>
      ) : (
        getMergeLabel(merge)
      )}
    </TwoLines>
  );
  const renderStateCell = ({ undoneAt, undoneBy, disputed }: PatientMergeEntry) => (
    <TwoLines under={undoneAt && `By ${undoneBy}, ${clock.formatDayAndTime(undoneAt)}`}>
      <StatusBadge
        status={undoneAt ? ['neutral', 'Undone'] : disputed ? ['warning', 'Records disagreed'] : ['good', 'Merged']}
      />
    </TwoLines>
  );
  return (
    <Page title="Merges" about="A feed merged these patient records. Open the message to see which patients they are.">
      <Card flush>
        <PagedTable
          label="Merges"
          pages={pages}
          empty={<EmptyState icon={Merge} title="No merges yet" />}
          columns={[
            { title: 'Message', cell: renderMessageCell },
            { title: 'Surviving record', cell: ({ survivorLanguage }) => getLanguageName(survivorLanguage) },
            { title: 'Retired record', cell: ({ retiredLanguage }) => getLanguageName(retiredLanguage) },
            { title: 'State', cell: renderStateCell },
            { title: 'Merged', kind: 'unbroken', cell: ({ mergedAt }) => clock.formatDayAndTime(mergedAt) },
            {
              title: 'Actions',
              kind: 'actions',
              cell: (merge) =>
                !merge.undoneAt && (
                  <Button small about={`the merge of ${getMergeLabel(merge)}`} onClick={() => setUndoing(merge)}>
                    Undo
                  </Button>
                ),
            },
          ]}
        />
      </Card>
      {undoing && (
        <ConfirmDialog
          title={`Undo the merge of ${getMergeLabel(undoing)}?`}
          submit="Undo the merge"
          run={(api) => api.call('POST /sites/:siteId/merges/:mergeId/undo', { params: { mergeId: undoing.id } })}
          done="The merge is undone."
          onClose={() => setUndoing(null)}
        >
          <p>
            Each patient gets the language, visits and bookings that were sent under their own numbers, before the merge
            or since. The hospital’s own system is not changed.
          </p>
        </ConfirmDialog>
      )}
    </Page>
  );
}
