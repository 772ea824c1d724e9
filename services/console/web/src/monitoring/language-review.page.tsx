import { Languages } from 'lucide-react';
import { useState } from 'react';
import type { LanguageReview } from '#api';
import { pluralize } from '#format';
import { useApiMutation, useApiQuery } from '../api/api-hooks';
import { useForm } from '../forms/field';
import { FormDialog } from '../forms/form.dialog';
import { LanguageField } from '../forms/language-field';
import { useSite } from '../shell/site-context';
import { formatDecimal } from '../text/number-format';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { DataTable, TwoLines } from '../ui/data-table';
import { EmptyState } from '../ui/empty-state';
import { QueryView } from '../ui/query-view';
import { Page } from '../ui/page';
import { StatusBadge } from '../ui/status-badge';
import { LanguageQuestionsCard } from './language-questions.card';

export default function LanguageReviewPage() {
  const { clock, languages, hasRole: may } = useSite();
  const queryState = useApiQuery('GET /sites/:siteId/language-reviews', {}, { everyMs: 10_000 });
  const [mapping, setMapping] = useState<LanguageReview | null>(null);
  const renderLanguageCell = ({ language, mappedBy, candidates }: LanguageReview) =>
    language ? (
      <TwoLines under={mappedBy && `By ${mappedBy}`}>
        <StatusBadge status={['good', languages.getName(language)]} />
      </TwoLines>
    ) : (
      <TwoLines under={candidates.length > 0 && `Could be ${languages.formatList(candidates)}`}>
        <StatusBadge status={['warning', 'Not known']} />
      </TwoLines>
    );
  return (
    <Page
      title="Language review"
      about="Confirm the languages that are unclear in the EHR, so that the right interpreter is booked."
    >
      {may('coordinator') && <LanguageQuestionsCard />}
      <Card flush title="Unrecognized language values">
        <QueryView queryState={queryState}>
          {({ items }) => (
            <DataTable
              label="Language values"
              rows={items}
              getKey={({ value }) => value}
              empty={
                <EmptyState icon={Languages} title="Nothing to review">
                  Every language in the feeds has been recognized.
                </EmptyState>
              }
              columns={[
                { title: 'Value in the feed', cell: ({ value }) => <code>{value}</code> },
                { title: 'Language', cell: renderLanguageCell },
                { title: 'Patients waiting', kind: 'number', cell: ({ patients }) => formatDecimal(patients) },
                { title: 'Messages', kind: 'number', cell: ({ messages }) => formatDecimal(messages) },
                { title: 'Last seen', kind: 'unbroken', cell: ({ lastSeenAt }) => clock.formatDayAndTime(lastSeenAt) },
                {
                  title: 'Actions',
                  kind: 'actions',
                  cell: (review) => (
                    <Button small about={`for ${review.value}`} onClick={() => setMapping(review)}>
                      {review.language ? 'Change language' : 'Choose language'}
                    </Button>
                  ),
                },
              ]}
            />
          )}
        </QueryView>
      </Card>
      {mapping && <MappingDialog review={mapping} onClose={() => setMapping(null)} />}
    </Page>
  );
}

function MappingDialog({
  review: { value, language, patients, candidates },
  onClose,
}: {
  review: LanguageReview;
  onClose: () => void;
}) {
  const { languages } = useSite();
  const form = useForm({ value, language: language ?? '' });
  const change = useApiMutation((api) => api.call('POST /sites/:siteId/language-reviews', { body: form.value }), {
    done: 'The language is saved.',
    onDone: onClose,
  });
  return (
    <FormDialog title={`Which language is “${value}”?`} submit="Save" change={change} onClose={onClose}>
      <LanguageField
        field={form.getChild('language')}
        label="Language"
        hint={candidates.length > 0 ? `It could be ${languages.formatList(candidates)}.` : undefined}
      />
      <p>This applies to {pluralize(patients, 'waiting patient')} and to every message from now on.</p>
    </FormDialog>
  );
}
