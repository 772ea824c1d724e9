import { isDeepStrictEqual } from 'node:util';
import { CommandRejectedError, type EventData } from '#events';
import { isSignLanguage, getLanguageName } from '#languages';
import {
  type DispatchVisit,
  type Evidence,
  getSessionFacts,
  getShiftCredentials,
  isOpenVisit,
  type SessionProvider,
} from '#tables/dispatcher';
import { getMinutesBetween } from '#time';
import type { Board } from '../board/board.js';
import { addEvidence, concludeVisit } from '../board/visit-transitions.js';
import { alignAssignment, requireSessionShift } from './settled-assignment.js';
import { toVendorSnapshot } from '../board/vendor-snapshot.js';

type SettleCommand = EventData<'visit.settle'>;

/** Bounds a session's length and its distance from the due time, to catch a wrong date. */
const MAX_SESSION_MINUTES = 24 * 60;

/** Records the coordinator's statement of how an ended visit went. Repeating the last statement has no effect. */
export function settleVisit(board: Board, command: SettleCommand): void {
  const visit = board.findVisit(command.visitId.toLowerCase());
  if (!visit || visit.status === 'withdrawn') throw new CommandRejectedError('There is no such session.');
  if (isOpenVisit(visit)) throw new CommandRejectedError('This visit is not over. Change it on the Today page.');
  const statement = buildStatement(board, visit, command);
  if (isDeepStrictEqual({ ...visit.evidence.at(-1), at: statement.at }, statement)) return;
  if (command.version !== null && command.version !== visit.outcomeVersion)
    throw new CommandRejectedError('This session has changed since you opened it. Open it again and check it.');
  addEvidence(visit, statement);
  validateTimes(board, visit, statement);
  alignAssignment(board, visit);
  concludeVisit(board, visit);
}

function buildStatement(board: Board, visit: DispatchVisit, command: SettleCommand): Evidence {
  const { by, outcome, note, provider, start, end } = command;
  const statement = { kind: 'coordinator', by, at: board.now.toISOString(), outcome, note } as const;
  if (outcome === 'unserved' || outcome === 'no-show') return statement;
  const vendorInterpreterId = provider?.mode === 'in-person' ? null : provider?.vendorInterpreterId;
  return {
    ...statement,
    ...(provider && { provider: resolveProvider(board, visit, provider, new Date(start ?? visit.dueAt)) }),
    ...(vendorInterpreterId && { vendorInterpreterId }),
    ...(start && { start: new Date(start).toISOString() }),
    ...(end && { end: new Date(end).toISOString() }),
  };
}

function resolveProvider(
  board: Board,
  visit: DispatchVisit,
  provider: NonNullable<SettleCommand['provider']>,
  start: Date,
): SessionProvider {
  const { mode } = provider;
  if (provider.mode === 'in-person') {
    const { interpreterId } = provider;
    const sources = [...visit.evidence.map((entry) => entry.provider).reverse(), visit.estimate];
    const recorded = sources.find((source) => source?.interpreterId === interpreterId && source.interpreterName);
    const shift = recorded ? undefined : requireSessionShift(board, visit, interpreterId, start);
    const name = recorded?.interpreterName ?? shift?.name ?? null;
    const interpreterName = provider.interpreterName ?? name;
    // The roster's credentials are not those of another person who came instead.
    const credentials = interpreterName !== name ? [] : shift ? getShiftCredentials(shift) : recorded?.credentials;
    return { mode, interpreterId, interpreterName, vendor: null, ...(credentials && { credentials }) };
  }
  if (mode === 'phone' && isSignLanguage(visit.language))
    throw new CommandRejectedError(`${getLanguageName(visit.language)} cannot be interpreted by phone.`);
  const { vendorId } = provider;
  const listed = board.site.settings.vendors.find((vendor) => vendor.id === vendorId && vendor.mode === mode);
  const recorded = [visit, visit.estimate].find((source) => source?.mode === mode && source.vendor?.id === vendorId);
  const vendor = recorded?.vendor ?? (listed ? toVendorSnapshot(listed) : null);
  if (vendorId !== null && !vendor) throw new CommandRejectedError(`There is no such ${mode} vendor.`);
  return { mode, interpreterId: null, interpreterName: null, vendor };
}

function validateTimes(board: Board, visit: DispatchVisit, statement: Evidence): void {
  const statedTimes = [statement.start, statement.end].flatMap((instant) => (instant ? [new Date(instant)] : []));
  if (statedTimes.length === 0) return;
  if (statedTimes.some((instant) => instant > board.now))
    throw new CommandRejectedError('A session cannot start or end in the future.');
  const start = getSessionFacts(visit.evidence)?.start;
  const end = statement.end && new Date(statement.end);
  if (start && end && end <= start) throw new CommandRejectedError('The session must end after it starts.');
  if (start && end && getMinutesBetween(start, end) > MAX_SESSION_MINUTES)
    throw new CommandRejectedError('A session lasts 24 hours at most.');
  if (Math.abs(getMinutesBetween(visit.dueAt, statedTimes[0])) > MAX_SESSION_MINUTES)
    throw new CommandRejectedError('That time is more than a day from when the visit was due. Check the date.');
}
