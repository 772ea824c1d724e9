import type { PresentPatient } from '#api';
import type { ApiClient } from '../api/api.client';
import { useApiMutation, useApiQuery } from '../api/api-hooks';
import { SelectField } from '../forms/choice.fields';
import { ConfirmDialog } from '../forms/confirm.dialog';
import { useForm } from '../forms/field';
import { FieldGroup } from '../forms/field-group';
import { LanguageField } from '../forms/language-field';
import { RowsField } from '../forms/rows-field';
import { Button } from '../ui/button';

/** Overrides a patient's language and preferred or excluded interpreters, for all of their visits. */
export function PatientDialog({
  patient,
  onClose,
}: {
  patient: Pick<PresentPatient, 'requestId' | 'language' | 'location' | 'keptInterpreterId' | 'barredInterpreterIds'>;
  onClose: () => void;
}) {
  const { requestId, keptInterpreterId, barredInterpreterIds } = patient;
  const form = useForm({
    language: patient.language ?? '',
    kept: keptInterpreterId ?? '',
    barred: barredInterpreterIds,
  });
  const { language, kept, barred } = form.value;
  const roster = useApiQuery('GET /sites/:siteId/interpreters').data?.items ?? [];
  const speakers = roster
    .filter(
      ({ id, active, languages }) => (active && languages.includes(language)) || id === kept || barred.includes(id),
    )
    .map(({ id, name }) => [id, name] as const);
  const setLanguage = (api: ApiClient, language: string | null) =>
    api.call('PUT /sites/:siteId/requests/:requestId/language', { params: { requestId }, body: { language } });
  const restore = useApiMutation((api) => setLanguage(api, null), {
    done: 'The language from the EHR applies again.',
    onDone: onClose,
    toastsFailure: true,
  });

  async function save(api: ApiClient) {
    const results = language === (patient.language ?? '') ? [] : [await setLanguage(api, language)];
    for (const interpreterId of new Set([keptInterpreterId ?? '', ...barredInterpreterIds, kept, ...barred])) {
      const choice = getPreference(interpreterId, kept, barred);
      if (interpreterId === '' || choice === getPreference(interpreterId, keptInterpreterId, barredInterpreterIds))
        continue;
      const parts = { params: { requestId, interpreterId }, body: { choice } };
      results.push(await api.call('PUT /sites/:siteId/requests/:requestId/interpreters/:interpreterId', parts));
    }
    return results.find(({ status }) => status === 'pending');
  }

  return (
    <ConfirmDialog
      title={`The patient at ${patient.location ?? 'an unknown location'}`}
      submit="Save"
      run={save}
      done="This is saved for all of the patient’s visits."
      onClose={onClose}
    >
      <LanguageField
        field={form.getChild('language')}
        label="Language"
        hint="Your choice overrides the language in the EHR."
      />
      <div>
        <Button variant="link" busy={restore.isPending} onClick={() => restore.mutate()}>
          Use the language from the EHR
        </Button>
      </div>
      <SelectField
        field={form.getChild('kept')}
        label="Preferred interpreter"
        hint="This interpreter is sent whenever they are available."
        options={[['', 'No preference'], ...speakers]}
      />
      <FieldGroup legend="Never send" path="barred">
        <RowsField field={form.getChild('barred')} noun="excluded interpreter" blank="">
          {(row) => <SelectField field={row} label="Excluded interpreter" hiddenLabel options={speakers} />}
        </RowsField>
      </FieldGroup>
    </ConfirmDialog>
  );
}

function getPreference(id: string, kept: string | null, barred: string[]): 'keep' | 'bar' | 'none' {
  if (barred.includes(id)) return 'bar';
  return id === kept ? 'keep' : 'none';
}
