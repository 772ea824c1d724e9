import { Hospital } from 'lucide-react';
import { type ReactNode, useMemo } from 'react';
import { Link, useSearchParams } from 'react-router';
import type { RouteResponse } from '#api';
import { ApiContext, useApi, useApiQuery } from '../api/api-hooks';
import { Card } from '../ui/card';
import { EmptyState } from '../ui/empty-state';
import { LinkPage } from '../ui/link.page';
import { formatWardName } from './ward-text';
import { WardView } from './ward.view';
import './ward.css';

type WardChoice = RouteResponse<'GET /wards'>['items'][number];

const TITLE = 'Ask for an interpreter';
const getWardKey = ({ siteId, ward }: WardChoice) => `${siteId}/${formatWardName(ward)}`;

/** Opens the only available unit, or offers a choice and keeps it in the `unit` query parameter. */
export default function WardPage({ children }: { children?: ReactNode }) {
  const queryState = useApiQuery('GET /wards');
  const [search] = useSearchParams();
  const choices = queryState.data?.items ?? [];
  const chosen =
    choices.length === 1 ? choices[0] : choices.find((choice) => getWardKey(choice) === search.get('unit'));
  const api = useApi();
  const siteId = chosen?.siteId;
  const siteApi = useMemo(() => api.withSite(siteId ?? ''), [api, siteId]);
  if (chosen) {
    return (
      <ApiContext value={siteApi}>
        <ChosenWard key={getWardKey(chosen)} {...chosen}>
          {choices.length > 1 && <Link to="?">Choose another unit</Link>}
          {children}
        </ChosenWard>
      </ApiContext>
    );
  }
  const hasSites = new Set(choices.map((choice) => choice.siteId)).size > 1;
  return (
    <LinkPage queryState={queryState} title={TITLE} about={() => 'Choose your unit.'}>
      {() => (
        <>
          <Card>
            {choices.length === 0 && (
              <EmptyState icon={Hospital} title="No unit is known yet">
                Ask the interpreter coordinator for a link for your unit.
              </EmptyState>
            )}
            <div className="taps">
              {choices.map((choice) => (
                <Link
                  key={getWardKey(choice)}
                  className="button plain"
                  to={`?unit=${encodeURIComponent(getWardKey(choice))}`}
                >
                  <strong>{formatWardName(choice.ward)}</strong>
                  {hasSites && choice.siteName}
                </Link>
              ))}
            </div>
          </Card>
          {children}
        </>
      )}
    </LinkPage>
  );
}

function ChosenWard({ ward, siteName, children }: WardChoice & { children: ReactNode }) {
  const query = { unit: ward.unit, facility: ward.facility ?? undefined, building: ward.building ?? undefined };
  const queryState = useApiQuery('GET /sites/:siteId/ward', { query }, { everyMs: 4000 });
  return (
    <LinkPage queryState={queryState} title={TITLE} about={() => `${formatWardName(ward)} · ${siteName}`}>
      {(page) => (
        <>
          <WardView ward={ward} page={page} />
          {children}
        </>
      )}
    </LinkPage>
  );
}
