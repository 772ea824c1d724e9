import { useState } from 'react';
import type { NeedQuestion } from '#api';
import { useApiMutation, useApiQuery } from '../api/api-hooks';
import { useForm } from '../forms/field';
import { FormDialog } from '../forms/form.dialog';
import { LanguageField } from '../forms/language-field';
import { useSite } from '../shell/site-context';
import { EMPTY_VALUE } from '../text/number-format';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { DataTable } from '../ui/data-table';

const QUESTIONS: Record<NeedQuestion['question'], string> = {
  note: 'A note mentions an interpreter, but the chart does not say that one is needed',
  merge: 'Two merged records disagree about whether an interpreter is needed',
  language: 'The order’s text names another language',
  proposal: 'The order is only a proposal, so nobody is booked',
  'as-needed': 'The order says “as needed”, so nobody is booked',
  'no-time': 'The order gives a day but no time. Check the time with the unit',
};

export function LanguageQuestionsCard() {
  const { clock, languages } = useSite();
  const items = useApiQuery('GET /sites/:siteId/need-questions', {}, { everyMs: 10_000 }).data?.items ?? [];
  const [answering, setAnswering] = useState<NeedQuestion | null>(null);
  if (items.length === 0) return null;
  const formatVisitTime = ({ start }: NeedQuestion) => (start ? clock.formatDayAndTime(start) : EMPTY_VALUE);
  return (
    <Card flush title="Patients to ask about" about="Check with the unit or clinic, then set each patient’s language.">
      <DataTable
        label="Patients to ask about"
        rows={items}
        getKey={({ requestId }) => requestId}
        columns={[
          { title: 'Visit', kind: 'unbroken', cell: formatVisitTime },
          { title: 'Location', cell: ({ location }) => location ?? EMPTY_VALUE },
          { title: 'What to check', cell: ({ question }) => QUESTIONS[question] },
          { title: 'Recorded as', cell: ({ language }) => (language ? languages.getName(language) : 'Not known') },
          {
            title: 'Actions',
            kind: 'actions',
            cell: (question) => (
              <Button
                small
                about={`for the visit of ${formatVisitTime(question)}`}
                onClick={() => setAnswering(question)}
              >
                Set language
              </Button>
            ),
          },
        ]}
      />
      {answering && <AnswerDialog question={answering} onClose={() => setAnswering(null)} />}
    </Card>
  );
}

function AnswerDialog({ question: { requestId, question }, onClose }: { question: NeedQuestion; onClose: () => void }) {
  const isAboutOrder = question !== 'note' && question !== 'merge';
  const form = useForm({ language: '' });
  const change = useApiMutation(
    (api) => api.call('PUT /sites/:siteId/requests/:requestId/language', { params: { requestId }, body: form.value }),
    { done: 'The language is saved.', onDone: onClose },
  );
  return (
    <FormDialog title="Which language does this patient need?" submit="Save" change={change} onClose={onClose}>
      <LanguageField
        field={form.getChild('language')}
        label="Language"
        hint="Choose English if no interpreter is needed."
      />
      <p>
        {isAboutOrder
          ? 'This applies to this order only. An interpreter is requested unless you choose English.'
          : 'This applies to all of the patient’s visits, even if the EHR sends another language later.'}
      </p>
    </FormDialog>
  );
}
