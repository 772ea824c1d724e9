import { useEffect, useState } from 'react';
import type { Ward, WardRequest, WardPage } from '#api';
import { Card } from '../ui/card';
import { Notice } from '../ui/notice';
import { RequestFormCard } from './request-form.card';
import { CoordinatorLine, WardRequestCard, VendorLine } from './ward-request.card';

export function WardView({ ward, page }: { ward: Ward; page: WardPage }) {
  const [pendingRequestId, setPendingRequestId] = useState<string | null>(null);
  const [latestRequestId, setLatestRequestId] = useState<string | null>(null);
  const [isMerged, setMerged] = useState(false);
  const hasArrived = page.needs.some(({ requestId }) => requestId === pendingRequestId);
  if (hasArrived) {
    setLatestRequestId(pendingRequestId);
    setPendingRequestId(null);
  }
  useEffect(() => {
    if (latestRequestId) scrollTo(0, 0);
  }, [latestRequestId]);

  // A call stays in view until the unit has confirmed it.
  const isOver = ({ stage, open, confirmed, remoteSession }: WardRequest) =>
    (stage === 'done' || stage === 'cancelled') && !open && (confirmed || !remoteSession?.mode);
  // The newest request is listed first, so that its status is in view.
  const latestRequests = page.needs.filter((need) => need.requestId === latestRequestId && !isOver(need));
  const others = page.needs.filter((need) => !latestRequests.includes(need) && !isOver(need));
  const over = page.needs.filter(isOver);
  const renderCards = (needs: WardRequest[]) =>
    needs.map((need) => <WardRequestCard key={need.id} need={need} page={page} />);
  return (
    <>
      {pendingRequestId && (
        <Notice tone="warning" role="status" title="Your request was sent but is not confirmed yet">
          If this notice is still here in a minute, call the coordinator or use a number below.
        </Notice>
      )}
      {isMerged && latestRequests.length > 0 && (
        <Notice tone="warning" role="status" title="This was already requested">
          The open request is below, and no second one was made. If you mean another patient, ask again and enter their
          room or bed.
        </Notice>
      )}
      {latestRequests.length > 0 && (
        <section className="stack tight">
          <h2>Your request</h2>
          {renderCards(latestRequests)}
        </section>
      )}
      <RequestFormCard
        ward={ward}
        page={page}
        onRequested={(requestId, merged) => {
          setPendingRequestId(requestId);
          setMerged(merged);
        }}
      />
      {others.length > 0 && (
        <section className="stack tight">
          <h2>On this unit</h2>
          {renderCards(others)}
        </section>
      )}
      {over.length > 0 && (
        <details>
          <summary>Finished or cancelled ({over.length})</summary>
          <div className="stack tight">{renderCards(over)}</div>
        </details>
      )}
      {(page.coordinatorPhone || page.vendors.some(({ dial }) => dial)) && (
        <Card title="If it cannot wait">
          {page.vendors.map((vendor) => (
            <VendorLine key={vendor.name} vendor={vendor} note={vendor.mode === 'phone' && 'spoken languages only'} />
          ))}
          <CoordinatorLine phone={page.coordinatorPhone} />
        </Card>
      )}
    </>
  );
}
