import type { EventData } from '#events';
import type { DispatchVisit, Evidence } from '#tables/dispatcher';
import { addMinutes } from '#time';
import type { Board } from '../board/board.js';
import { toVendorSnapshot } from '../board/vendor-snapshot.js';
import { addEvidence, concludeVisit } from '../board/visit-transitions.js';

type RecordCommand = EventData<'vendor-calls.record'>;
type VendorCall = RecordCommand['calls'][number];

/** Adds each call to its visit's evidence. A call is skipped if its visit cannot have been that call. */
export function recordVendorCalls(board: Board, { importId, replace, calls, by }: RecordCommand): void {
  const removeEvidence = (visit: DispatchVisit, predicate: (entry: Evidence) => boolean) => {
    const remaining = visit.evidence.filter((entry) => entry.importId !== importId || !predicate(entry));
    if (remaining.length === visit.evidence.length) return;
    visit.evidence = remaining;
    concludeVisit(board, visit);
  };
  if (replace) for (const visit of board.visits) removeEvidence(visit, () => true);
  for (const call of calls) {
    const visit = board.findVisit(call.visitId.toLowerCase());
    if (!visit || !['unconfirmed', 'unserved', 'served'].includes(visit.status) || visit.mode === 'in-person') continue;
    const { callId, mode, minutes, vendorInterpreterId, charge } = call;
    removeEvidence(visit, (entry) => entry.callId === callId);
    const start = new Date(call.start);
    addEvidence(visit, {
      ...{ kind: 'vendor-bill', by, at: board.now.toISOString(), importId, callId },
      provider: { mode, interpreterId: null, interpreterName: null, vendor: findBilledVendor(board, visit, call) },
      start: start.toISOString(),
      ...(minutes !== null && { end: addMinutes(start, minutes).toISOString() }),
      ...(vendorInterpreterId !== null && { vendorInterpreterId }),
      ...(charge !== null && { charge }),
    });
    concludeVisit(board, visit);
  }
}

/** Prefers the dispatched vendor's snapshot, which has the price at the time of the call. */
function findBilledVendor(board: Board, { estimate }: DispatchVisit, { mode, vendorName }: VendorCall) {
  const dispatched = estimate?.mode === mode ? estimate.vendor : null;
  if (vendorName === null) return dispatched;
  const hasBilledName = ({ name }: { name: string }) => name.toLowerCase() === vendorName.toLowerCase();
  if (dispatched && hasBilledName(dispatched)) return dispatched;
  const listed = board.site.settings.vendors.find((vendor) => vendor.mode === mode && hasBilledName(vendor));
  const { pricePerMinute = 0, penaltyPerMinute = 0 } = dispatched ?? {};
  return listed
    ? toVendorSnapshot(listed)
    : { id: '(unlisted)', name: vendorName, dial: null, pricePerMinute, penaltyPerMinute };
}
