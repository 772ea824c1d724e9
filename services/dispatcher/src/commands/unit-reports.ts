import { isDeepStrictEqual } from 'node:util';
import { CommandRejectedError, type EventData } from '#events';
import { getLanguageName } from '#languages';
import { getRemoteModes } from '#staffing';
import type { DispatchVisit } from '#tables/dispatcher';
import { clearOverride } from '../board/assignment-lifecycle.js';
import type { Board } from '../board/board.js';
import { addEvidence, concludeVisit } from '../board/visit-transitions.js';
import { applyUnitConfirmation, type CallDetails } from '../evidence/unit-confirmation.js';
import { toVendorSnapshot } from '../board/vendor-snapshot.js';
import { requeueVisit } from '../round/deadlines.js';

type RemoteSessionReport = Extract<EventData<'visit.report'>['report'], { kind: 'remote-session' }>;

/** Applies a unit's report on a visit. Repeating a report has no effect. */
export function applyUnitReport(board: Board, { visitId, report, by }: EventData<'visit.report'>): void {
  const visit = board.findVisit(visitId);
  if (!visit || visit.seat > 1 || visit.status === 'withdrawn' || visit.status === 'no-show')
    throw new CommandRejectedError('This request was cancelled, or is too old to change.');
  if (report.kind === 'patient-back') {
    if (visit.state === 'not-found') requeueVisit(board, visit);
    else if (visit.state === 'unserved') throw new CommandRejectedError('This request has ended. Ask again.');
    return;
  }
  const { mode } = report;
  const { vendor, ...stated } = getCallDetails(board, visit, report);
  const previous = visit.evidence.findLast(({ kind }) => kind === 'unit');
  if (previous && !vendor && Object.keys(stated).length === 0) return;
  if (visit.confirmed && (visit.mode ?? 'in-person') === 'in-person')
    throw new CommandRejectedError('An interpreter has already checked in for this request.');
  if (visit.dueAt > board.now) throw new CommandRejectedError('This request is not due yet.');
  if (!getRemoteModes(visit.language).includes(mode))
    throw new CommandRejectedError(`${getLanguageName(visit.language)} cannot be interpreted by phone.`);
  const at = board.now.toISOString();
  if (!previous) {
    clearOverride(visit);
    return applyUnitConfirmation(board, visit, { by, at, usedMode: mode }, { vendor, ...stated });
  }
  // A second report completes or corrects the first, and keeps the details of the same call that it omits.
  const isSameCall = previous.provider?.mode === mode;
  const knownVendor = vendor ?? (isSameCall ? previous.provider?.vendor : null) ?? null;
  const provider = { mode, interpreterId: null, interpreterName: null, vendor: knownVendor };
  const statement = { ...(isSameCall && previous), kind: 'unit', provider, ...stated } as const;
  if (isDeepStrictEqual(statement, previous)) return;
  addEvidence(visit, { ...statement, by, at });
  concludeVisit(board, visit);
}

function getCallDetails(board: Board, { estimate }: DispatchVisit, report: RemoteSessionReport): CallDetails {
  const { mode, vendorId, vendorInterpreterId, minutes } = report;
  const listed = board.site.settings.vendors.find((vendor) => vendor.id === vendorId && vendor.mode === mode);
  // The dispatched vendor's snapshot has the price at the time of the call.
  const dispatched = estimate?.mode === mode && estimate.vendor?.id === vendorId ? estimate.vendor : null;
  const vendor = dispatched ?? (listed && toVendorSnapshot(listed));
  if (vendorId && !vendor) throw new CommandRejectedError(`There is no such ${mode} vendor.`);
  return { vendor, ...(vendorInterpreterId && { vendorInterpreterId }), ...(minutes && { minutes }) };
}
