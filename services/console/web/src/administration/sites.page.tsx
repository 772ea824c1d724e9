import { Plus } from 'lucide-react';
import { useState } from 'react';
import { Link } from 'react-router';
import { useApiMutation, useApiQuery } from '../api/api-hooks';
import { SelectField } from '../forms/choice.fields';
import { useForm } from '../forms/field';
import { FormDialog } from '../forms/form.dialog';
import { IdentityFields } from '../forms/identity.fields';
import { getSitePath, useSite } from '../shell/site-context';
import { ZONE_OPTIONS } from '../text/labels';
import { Button } from '../ui/button';
import { Card } from '../ui/card';
import { DataTable, TwoLines } from '../ui/data-table';
import { QueryView } from '../ui/query-view';
import { Page } from '../ui/page';
import { isGlobalAdministrator } from './site-scope';

export default function SitesPage() {
  const sites = useApiQuery('GET /sites');
  const [isAdding, setAdding] = useState(false);
  const add = isGlobalAdministrator(useSite().session) && (
    <Button variant="primary" icon={Plus} onClick={() => setAdding(true)}>
      Add site
    </Button>
  );
  return (
    <Page title="Sites" about="Each site has its own roster, feeds, plans and settings." actions={add}>
      <Card flush>
        <QueryView queryState={sites}>
          {({ items }) => (
            <DataTable
              label="Sites"
              rows={items}
              columns={[
                {
                  title: 'Name',
                  cell: ({ id, name }) => (
                    <TwoLines under={id}>
                      <Link to={getSitePath(id, 'settings')}>{name}</Link>
                    </TwoLines>
                  ),
                },
                { title: 'Time zone', cell: ({ timeZone }) => timeZone },
                { title: 'Opening hours', cell: ({ settings: { horizon } }) => `${horizon.start}–${horizon.end}` },
                { title: 'Cut-off', cell: ({ settings }) => settings.cutOff },
              ]}
            />
          )}
        </QueryView>
      </Card>
      {isAdding && <SiteDialog onClose={() => setAdding(false)} />}
    </Page>
  );
}

function SiteDialog({ onClose }: { onClose: () => void }) {
  const form = useForm({ id: '', name: '', timeZone: useSite().site.timeZone });
  const change = useApiMutation((api) => api.call('POST /sites', { body: form.value }), {
    done: 'The site is added. Choose it in the menu to set it up.',
    onDone: onClose,
  });
  return (
    <FormDialog title="Add a site" submit="Add site" change={change} onClose={onClose}>
      <div className="field-grid">
        <IdentityFields form={form} isNew />
      </div>
      <SelectField field={form.getChild('timeZone')} label="Time zone" options={ZONE_OPTIONS} />
    </FormDialog>
  );
}
