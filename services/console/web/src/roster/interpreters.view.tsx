import { Link2, Plus, SearchX, Upload, Users } from 'lucide-react';
import { useState } from 'react';
import type { Agency, Interpreter, SiteSettings } from '#api';
import { applyDatedChanges } from '#time';
import { useApi, useApiMutation, useApiQuery } from '../api/api-hooks';
import { SelectField } from '../forms/choice.fields';
import { useForm } from '../forms/field';
import { TextField } from '../forms/input.fields';
import { useSite } from '../shell/site-context';
import { EMPLOYMENTS } from '../text/labels';
import { Button, DownloadLink } from '../ui/button';
import { Card } from '../ui/card';
import { DataTable, TwoLines } from '../ui/data-table';
import { EmptyState } from '../ui/empty-state';
import { QueryView } from '../ui/query-view';
import { SecretDialog } from '../ui/secret.dialog';
import { StatusBadge } from '../ui/status-badge';
import { CredentialBadges, listExpiringCredentials } from './credentials.fields';
import { describeHome } from './home.fields';
import { ImportDialog } from './import.dialog';
import { InterpreterDialog } from './interpreter.dialog';
import { describeNextTimeOff, describePay, describeWeeklyHours } from './interpreter-text';

const nameCollator = new Intl.Collator('en', { numeric: true });
const KINDS = {
  active: 'Everyone active',
  ...EMPLOYMENTS,
  expiring: 'Credential expired or expiring',
  inactive: 'Inactive',
};

export function InterpretersView() {
  const api = useApi();
  const { languages, status } = useSite();
  const places = useApiQuery('GET /sites/:siteId').data?.settings.places ?? [];
  const roster = useApiQuery('GET /sites/:siteId/interpreters');
  const agencies = useApiQuery('GET /sites/:siteId/agencies').data?.items ?? [];
  const filter = useForm({ text: '', kind: 'active' as keyof typeof KINDS });
  const [open, setOpen] = useState<Interpreter | 'new' | 'import' | null>(null);
  const close = () => setOpen(null);

  function matches(person: Interpreter): boolean {
    const { text, kind } = filter.value;
    const isExpiring = kind === 'expiring' && listExpiringCredentials(person, status.today).length > 0;
    const isOfKind = person.active
      ? kind === 'active' || kind === person.employment || isExpiring
      : kind === 'inactive';
    return (
      isOfKind &&
      [person.name, person.id, languages.formatList(person.languages), ...person.credentials]
        .join(' ')
        .toLowerCase()
        .includes(text.trim().toLowerCase())
    );
  }

  return (
    <>
      <div className="toolbar">
        <TextField
          field={filter.getChild('text')}
          type="search"
          label="Search the roster"
          placeholder="Name or language"
          hiddenLabel
        />
        <SelectField field={filter.getChild('kind')} label="Show" options={KINDS} hiddenLabel />
        <div className="actions">
          <DownloadLink href={api.buildUrl('GET /sites/:siteId/roster.csv')}>CSV</DownloadLink>
          <DownloadLink href={api.buildUrl('GET /sites/:siteId/roster.xlsx')}>Excel</DownloadLink>
          <Button icon={Upload} onClick={() => setOpen('import')}>
            Import
          </Button>
          <Button variant="primary" icon={Plus} onClick={() => setOpen('new')}>
            Add interpreter
          </Button>
        </div>
      </div>
      <Card flush>
        <QueryView queryState={roster}>
          {({ items }) =>
            items.length === 0 ? (
              <EmptyState icon={Users} title="Nobody is on the roster yet">
                Import the spreadsheet that you already keep, or add interpreters one by one.
              </EmptyState>
            ) : (
              <RosterTable
                people={items.filter(matches).sort((left, right) => nameCollator.compare(left.name, right.name))}
                agencies={agencies}
                places={places}
                onEdit={setOpen}
              />
            )
          }
        </QueryView>
      </Card>
      {open === 'import' && <ImportDialog onClose={close} />}
      {open && open !== 'import' && (
        <InterpreterDialog
          existing={open === 'new' ? null : open}
          agencies={agencies}
          places={places}
          onClose={close}
        />
      )}
    </>
  );
}

function RosterTable({
  people,
  agencies,
  places,
  onEdit,
}: {
  people: Interpreter[];
  agencies: Agency[];
  places: SiteSettings['places'];
  onEdit: (person: Interpreter) => void;
}) {
  const { languages, status } = useSite();
  const getAgencyName = (person: Interpreter) =>
    person.employment === 'part-time' &&
    (agencies.find(({ id }) => id === person.agencyId)?.name ?? person.agencyId ?? 'Our own per-diem');
  return (
    <DataTable
      label="Interpreters"
      rows={people}
      getKey={({ id }) => id}
      empty={<EmptyState icon={SearchX} title="Nobody matches" />}
      columns={[
        {
          title: 'Name',
          cell: (person) => (
            <TwoLines under={person.id}>
              <Button variant="link" onClick={() => onEdit(person)}>
                {person.name}
              </Button>{' '}
              {!person.email && !person.phone && !person.webhookUrl && (
                <StatusBadge status={['warning', 'No email or phone']} />
              )}
            </TwoLines>
          ),
        },
        {
          title: 'Languages',
          cell: (person) => (
            <TwoLines under={person.credentials.join(', ')}>
              {languages.formatList(person.languages)}
              {person.active && <CredentialBadges person={person} today={status.today} />}
            </TwoLines>
          ),
        },
        {
          title: 'Employment',
          cell: (person) => <TwoLines under={getAgencyName(person)}>{EMPLOYMENTS[person.employment]}</TwoLines>,
        },
        {
          title: 'Hours',
          cell: (person) => (
            <TwoLines
              under={[describeHome(person, places), describeNextTimeOff(person, status.today)]
                .filter(Boolean)
                .join(' · ')}
            >
              {describeWeeklyHours(person)}
            </TwoLines>
          ),
        },
        {
          title: 'Pay',
          cell: (person) => {
            const rateChanges = person.employment === 'part-time' ? person.rateChanges : undefined;
            const { base, beyond } = describePay(applyDatedChanges(person, rateChanges, status.today));
            return <TwoLines under={beyond}>{base}</TwoLines>;
          },
        },
        { title: 'Actions', kind: 'actions', cell: (person) => person.active && <PhoneLinkButton person={person} /> },
      ]}
    />
  );
}

function PhoneLinkButton({ person: { id, name } }: { person: Interpreter }) {
  const { clock } = useSite();
  const link = useApiMutation(
    (api) => api.call('POST /sites/:siteId/interpreters/:interpreterId/link', { params: { interpreterId: id } }),
    { toastsFailure: true },
  );
  return (
    <>
      <Button
        variant="quiet"
        small
        icon={Link2}
        about={`for ${name}`}
        busy={link.isPending}
        onClick={() => link.mutate()}
      >
        Phone link
      </Button>
      {link.data && (
        <SecretDialog title={`Link for ${name}`} label="Link" secret={link.data.url} onClose={link.reset}>
          This link opens their assignments without a password until {clock.formatDayAndTime(link.data.expiresAt)}. Give
          it only to them.
        </SecretDialog>
      )}
    </>
  );
}
