import { useEffect } from 'react';
import { Link, useLocation } from 'react-router';
import type { Site } from '#api';
import { useApiMutation, useApiQuery } from '../api/api-hooks';
import { Form } from '../forms/form';
import { useLeaveGuard } from '../forms/leave-guard';
import { useRecordForm } from '../forms/record-form';
import { useSite } from '../shell/site-context';
import { Button } from '../ui/button';
import { QueryView } from '../ui/query-view';
import { Page } from '../ui/page';
import { AdvancedCard } from './advanced.card';
import { CredentialsCard } from './credentials.card';
import { HoursCard } from './hours.card';
import { MonthEndCard } from './month-end.card';
import { OrderingCard, RecipientsCard } from './ordering-cards';
import { PlacesCard } from './places.card';
import { ServiceCard } from './service.card';
import { VendorsCard } from './vendors.card';
import { WardsCard } from './wards.card';

export default function SettingsPage() {
  const queryState = useApiQuery('GET /sites/:siteId');
  const guideLink = (
    <Link className="button plain" to={useSite().getPagePath('set-up')}>
      Open the set-up guide
    </Link>
  );
  return (
    <Page title="Settings" about="Changes apply to plans that are made from now on." actions={guideLink}>
      {/* A copy that was cached on an earlier visit may be stale, and saving it would conflict. */}
      <QueryView queryState={queryState.isFetchedAfterMount ? queryState : { ...queryState, data: undefined }}>
        {(site) => <SettingsForm site={site} />}
      </QueryView>
    </Page>
  );
}

function SettingsForm({ site }: { site: Site }) {
  const { form, save, reset, isChanged } = useRecordForm(site);
  const settings = form.getChild('settings');
  const change = useApiMutation(
    (api) =>
      save({
        send: (body) => api.call('PUT /sites/:siteId', { body }),
        loadLatest: () => api.call('GET /sites/:siteId'),
      }),
    { done: 'The settings are saved.', onDone: (saved) => reset(saved) },
  );
  useLeaveGuard(() => isChanged);
  const { hash } = useLocation();
  // The form loads after the page, so the browser cannot scroll to the fragment by itself.
  useEffect(() => void document.getElementById(hash.slice(1))?.scrollIntoView(), [hash]);

  const footer = (
    <div className="save-bar">
      <span className="aside" role="status">
        {isChanged && 'You have unsaved changes.'}
      </span>
      <Button type="submit" variant="primary" busy={change.isPending}>
        Save settings
      </Button>
    </div>
  );
  return (
    <Form change={change} footer={footer}>
      <HoursCard form={form} />
      <OrderingCard settings={settings} />
      <RecipientsCard settings={settings} />
      <ServiceCard settings={settings} />
      <VendorsCard settings={settings} />
      <MonthEndCard settings={settings} />
      <PlacesCard settings={settings} />
      <CredentialsCard settings={settings} />
      <WardsCard settings={settings} />
      <AdvancedCard settings={settings} />
    </Form>
  );
}
