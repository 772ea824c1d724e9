import { CircleCheck } from 'lucide-react';
import { useState } from 'react';
import type { PresentPatient } from '#api';
import { useApiQuery } from '../api/api-hooks';
import { ConfirmDialog } from '../forms/confirm.dialog';
import { useSite } from '../shell/site-context';
import { VISIT_CLASSES } from '../text/labels';
import { EMPTY_VALUE } from '../text/number-format';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { DataTable, TwoLines } from '../ui/data-table';
import { EmptyState } from '../ui/empty-state';
import { QueryView } from '../ui/query-view';
import { Page } from '../ui/page';
import { type Status, StatusBadge } from '../ui/status-badge';
import { Tabs } from '../ui/tabs';
import { PatientDialog } from './patient.dialog';
import { formatTimeOrDate } from './ward-text';

const TODAY: Record<PresentPatient['today'], Status> = {
  none: ['bad', 'None'],
  presumed: ['warning', 'Unconfirmed'],
  proven: ['good', 'Served'],
  waived: ['neutral', 'Waived'],
};

const VIEWS: [id: string, title: string, includes: (patient: PresentPatient) => boolean][] = [
  [
    'unmet',
    'No interpreter today',
    ({ language, today }) => language !== null && (today === 'none' || today === 'presumed'),
  ],
  ['unknown', 'Language not known', ({ language }) => language === null],
  ['all', 'Everyone', () => true],
];

export default function PatientsPage() {
  const queryState = useApiQuery('GET /sites/:siteId/patients', {}, { everyMs: 15_000 });
  return (
    <Page
      title="Patients"
      about="These patients are in the hospital and need an interpreter. The earliest arrival is listed first."
    >
      <QueryView queryState={queryState}>
        {({ items }) => (
          <Tabs
            views={VIEWS.map(([id, title, includes]) => {
              const patients = items.filter(includes);
              return {
                id,
                title: `${title} (${patients.length})`,
                content: <PatientTable label={title} patients={patients} />,
              };
            })}
          />
        )}
      </QueryView>
    </Page>
  );
}

function PatientTable({ label, patients }: { label: string; patients: PresentPatient[] }) {
  const { clock, languages, status } = useSite();
  const [editing, setEditing] = useState<PresentPatient | null>(null);
  const [ending, setEnding] = useState<PresentPatient | null>(null);
  const formatTime = (instant: string | null) => instant && formatTimeOrDate(status.now, instant, clock);
  return (
    <Card flush>
      <DataTable
        label={label}
        rows={patients}
        getKey={({ requestId }) => requestId}
        empty={<EmptyState icon={CircleCheck} title="No patients are on this list" />}
        columns={[
          {
            title: 'Location',
            cell: (patient) => (
              <TwoLines under={VISIT_CLASSES[patient.class]}>{patient.location ?? 'No location given'}</TwoLines>
            ),
          },
          { title: 'Language', cell: ({ language }) => languages.getName(language ?? 'und') },
          { title: 'Here since', kind: 'unbroken', cell: ({ since }) => formatTime(since) ?? EMPTY_VALUE },
          { title: 'Interpreter today', cell: ({ today }) => <StatusBadge status={TODAY[today]} /> },
          { title: 'Next', cell: ({ nextAt }) => formatTime(nextAt) ?? 'Nothing planned' },
          {
            title: 'Actions',
            kind: 'actions',
            cell: (patient) => (
              <>
                {patient.byHand && (
                  <Button variant="quiet" small about={patient.location ?? ''} onClick={() => setEnding(patient)}>
                    The patient has left
                  </Button>
                )}
                <Button variant="quiet" small about={patient.location ?? ''} onClick={() => setEditing(patient)}>
                  Language and interpreter
                </Button>
              </>
            ),
          },
        ]}
      />
      {editing && <PatientDialog patient={editing} onClose={() => setEditing(null)} />}
      {ending && (
        <ConfirmDialog
          title={`Has the patient at ${ending.location ?? 'an unknown location'} left?`}
          submit="The patient has left"
          run={(api) =>
            api.call('POST /sites/:siteId/requests/:requestId/end', { params: { requestId: ending.requestId } })
          }
          done="The request is ended."
          onClose={() => setEnding(null)}
        >
          <p>No more interpreters are sent for them. Their past sessions stay on record.</p>
        </ConfirmDialog>
      )}
    </Card>
  );
}
