import type { RouteBody, Feed } from '#api';
import { useApiMutation } from '../api/api-hooks';
import { CheckField, SelectField } from '../forms/choice.fields';
import { Field, useForm } from '../forms/field';
import { FormDialog } from '../forms/form.dialog';
import { IdentityFields } from '../forms/identity.fields';
import { useRecordForm } from '../forms/record-form';
import { FEED_KINDS } from '../text/labels';
import { ChartFields } from './chart.fields';
import { FhirFields, FhirPollingFields, NO_SERVER } from './fhir.fields';
import { ParsingFields } from './parsing.fields';
import { RouteFields } from './route.fields';

interface Props {
  existing: Feed | null;
  onClose: () => void;
}

const ANY_SENDER: Feed['route'] = { senders: [], port: null };

export function FeedDialog({ existing, onClose }: Props) {
  return existing ? <EditDialog feed={existing} onClose={onClose} /> : <AddDialog onClose={onClose} />;
}

/** It asks only for what has no default. The server fills in the rest, which can then be edited. */
function AddDialog({ onClose }: Pick<Props, 'onClose'>) {
  const form = useForm({
    id: '',
    name: '',
    kind: 'hl7' as Feed['kind'],
    route: ANY_SENDER,
    fhir: NO_SERVER,
  });
  const { route, fhir, ...identity } = form.value;
  const body: RouteBody<'POST /sites/:siteId/feeds'> =
    identity.kind === 'hl7' ? { ...identity, route } : { ...identity, fhir };
  const change = useApiMutation((api) => api.call('POST /sites/:siteId/feeds', { body }), {
    done: 'The feed is added. Open it to change how it is read.',
    onDone: onClose,
  });
  return (
    <FormDialog wide title="Add a feed" submit="Add feed" change={change} onClose={onClose}>
      <div className="field-grid">
        <IdentityFields form={form} isNew />
        <SelectField field={form.getChild('kind')} label="Kind" options={FEED_KINDS} />
      </div>
      {identity.kind === 'hl7' ? (
        <RouteFields route={form.getChild('route')} />
      ) : (
        <FhirFields server={form.getChild('fhir')} />
      )}
    </FormDialog>
  );
}

function EditDialog({ feed, onClose }: { feed: Feed } & Pick<Props, 'onClose'>) {
  const { form, save } = useRecordForm(feed);
  const change = useApiMutation(
    (api) =>
      save({
        send: (body) => api.call('PUT /sites/:siteId/feeds/:feedId', { params: { feedId: feed.id }, body }),
        loadLatest: async () => (await api.call('GET /sites/:siteId/feeds')).items.find(({ id }) => id === feed.id),
      }),
    { done: 'The feed is saved.', onDone: onClose },
  );
  const { fhir, kind } = form.value;
  const source = kind === 'fhir' && fhir && form.getChild('fhir').narrow(fhir);
  return (
    <FormDialog wide title={`Edit ${feed.name}`} submit="Save" change={change} onClose={onClose}>
      <div className="field-grid">
        <IdentityFields form={form} isNew={false} />
      </div>
      <CheckField field={form.getChild('enabled')} label="The feed is on" />
      {source ? (
        <>
          <FhirFields
            server={
              new Field<typeof NO_SERVER>(
                source.value,
                (server) => source.set({ ...source.value, ...server }),
                source.path,
              )
            }
          />
          <FhirPollingFields source={source} />
        </>
      ) : (
        <RouteFields route={form.getChild('route')} />
      )}
      <ChartFields field={form.getChild('writeBack')} isHl7={!source} />
      <ParsingFields settings={form.getChild('settings')} isHl7={!source} />
    </FormDialog>
  );
}
