import type { SessionEvidence, SessionRecord } from '#api';
import { useApiMutation, useApiQuery } from '../api/api-hooks';
import { SelectField } from '../forms/choice.fields';
import { useForm } from '../forms/field';
import { FormDialog } from '../forms/form.dialog';
import { TextField } from '../forms/input.fields';
import { useSite } from '../shell/site-context';
import { Facts } from '../ui/facts';
import { formatEvidenceSources, formatProvider, formatTimes, OUTCOMES } from './session-text';
import { buildSettleBody, createSettlementForm, SETTLE_ROUTE, toProviderChoice } from './settlement-form';

type Provider = NonNullable<SessionRecord['provider']>;

const EMPTY_PROVIDER = { interpreterId: null, interpreterName: null, vendor: null };

export function SettleDialog({ session, onClose }: { session: SessionRecord; onClose: () => void }) {
  const { clock, languages, site } = useSite();
  const roster = useApiQuery('GET /sites/:siteId/interpreters').data?.items ?? [];
  const vendors = useApiQuery('GET /sites/:siteId').data?.settings.vendors ?? [];
  const form = useForm(createSettlementForm(session, site.timeZone));
  const body = buildSettleBody(session, form.value, site.timeZone);
  const change = useApiMutation(
    async (api) => body && api.call(SETTLE_ROUTE, { params: { visitId: session.id }, body }),
    { done: 'Recorded.', onDone: onClose },
  );

  const { estimate, evidence } = session;
  const providers: Provider[] = [
    ...[estimate, session.provider].filter((provider) => provider !== null),
    ...roster.map(({ id, name }) => ({
      mode: 'in-person' as const,
      interpreterId: id,
      interpreterName: name,
      vendor: null,
    })),
    ...vendors.map((vendor) => ({ ...EMPTY_PROVIDER, mode: vendor.mode, vendor })),
    { ...EMPTY_PROVIDER, mode: 'phone' },
    { ...EMPTY_PROVIDER, mode: 'video' },
  ];
  const options = new Map(session.provider ? [] : [['', 'Not known']]);
  for (const provider of providers) {
    if (!options.has(toProviderChoice(provider))) options.set(toProviderChoice(provider), formatProvider(provider));
  }
  const hadSession = body !== null && body.outcome !== 'unserved' && body.outcome !== 'no-show';
  const provider = body?.provider;
  const isOffRoster = provider?.mode === 'in-person' && !roster.some(({ id }) => id === provider.interpreterId);
  return (
    <FormDialog
      title={`${languages.getName(session.language)}, ${clock.formatDayAndTime(session.dueAt)}`}
      submit="Record"
      blocked={!body}
      change={change}
      onClose={onClose}
    >
      <Facts
        facts={{
          Location: session.location,
          'Assigned to': estimate && formatProvider(estimate),
          Expected: !session.startedAt && estimate && formatTimes(clock, estimate.start, estimate.end),
        }}
      />
      {evidence.map((entry, index) => (
        <EvidenceLine key={index} entry={entry} />
      ))}
      <SelectField field={form.getChild('outcome')} label="What happened?" options={OUTCOMES} />
      {hadSession && (
        <>
          <SelectField field={form.getChild('provider')} label="Interpreter" options={[...options]} />
          {isOffRoster && <TextField field={form.getChild('interpreterName')} label="Interpreter’s name" optional />}
          {provider && provider.mode !== 'in-person' && (
            <TextField field={form.getChild('vendorInterpreterId')} label="Vendor’s interpreter ID" optional />
          )}
          <TextField field={form.getChild('date')} type="date" label="Date" />
          <div className="field-grid">
            <TextField field={form.getChild('start')} type="time" label="Started" optional />
            <TextField field={form.getChild('end')} type="time" label="Ended" optional />
          </div>
        </>
      )}
      <TextField
        field={form.getChild('note')}
        label="How do you know?"
        hint="This note is saved with your name. Do not name the patient."
      />
    </FormDialog>
  );
}

function EvidenceLine({ entry }: { entry: SessionEvidence }) {
  const { clock } = useSite();
  const details = [
    entry.outcome !== 'interpreted' && entry.outcome && OUTCOMES[entry.outcome],
    (entry.kind === 'coordinator' || entry.kind === 'vendor-bill') && formatTimes(clock, entry.start, entry.end),
    entry.vendorInterpreterId && `Interpreter ID ${entry.vendorInterpreterId}`,
    entry.note,
  ].filter(Boolean);
  return (
    <p>
      {formatEvidenceSources([entry])}
      {entry.by && ` (${entry.by})`}, {clock.formatDayAndTime(entry.at)}
      {details.length > 0 && <span className="aside block">{details.join(' · ')}</span>}
    </p>
  );
}
