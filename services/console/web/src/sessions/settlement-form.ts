import type { RouteBody, SessionRecord } from '#api';
import { addDays, getMinutesBetween, toLocalDate, toLocalTime } from '#time';
import { isDate, convertLocalDateTime } from '../text/time-format';

export const SETTLE_ROUTE = 'PUT /sites/:siteId/sessions/:visitId';

type SettleBody = RouteBody<typeof SETTLE_ROUTE>;
export type SettlementForm = ReturnType<typeof createSettlementForm>;

/** An end before the start is taken to be after midnight only if the session is then this short. */
const MAX_OVERNIGHT_MINUTES = 12 * 60;

/** Encodes a provider as a select option: the mode, a space, and the interpreter's or vendor's id. */
export function toProviderChoice({ mode, interpreterId, vendor }: NonNullable<SessionRecord['provider']>): string {
  return `${mode} ${interpreterId ?? vendor?.id ?? ''}`;
}

/** Prefills only facts. Estimated times stay blank, so that saving the form does not record them as facts. */
export function createSettlementForm(session: SessionRecord, timeZone: string) {
  const formatTime = (instant: string | null) => (instant ? toLocalTime(new Date(instant), timeZone) : '');
  const provider = session.provider ?? session.estimate;
  return {
    outcome: session.outcome ?? ('' as const),
    provider: provider ? toProviderChoice(provider) : '',
    interpreterName: '',
    vendorInterpreterId: session.evidence.findLast((entry) => entry.vendorInterpreterId)?.vendorInterpreterId ?? '',
    date: toLocalDate(new Date(session.startedAt ?? session.estimate?.start ?? session.dueAt), timeZone),
    start: formatTime(session.startedAt),
    end: formatTime(session.endedAt),
    note: '',
  };
}

export function buildSettleBody(session: SessionRecord, form: SettlementForm, timeZone: string): SettleBody | null {
  const { outcome, note, date } = form;
  if (outcome === '' || !isDate(date)) return null;
  const initial = createSettlementForm(session, timeZone);
  const toInstant = (localDate: string, time: string) =>
    time ? convertLocalDateTime(`${localDate}T${time}`, timeZone) : null;
  // An unchanged field keeps its seconds, and its side of a clock change.
  const isUnchanged = (key: 'start' | 'end') => date === initial.date && form[key] === initial[key];
  const start = isUnchanged('start') ? session.startedAt : toInstant(date, form.start);
  const nextDayEnd = form.end < form.start ? toInstant(addDays(date, 1), form.end) : null;
  const isOvernight =
    start && nextDayEnd && getMinutesBetween(new Date(start), new Date(nextDayEnd)) <= MAX_OVERNIGHT_MINUTES;
  const end = isUnchanged('end') ? session.endedAt : isOvernight ? nextDayEnd : toInstant(date, form.end);
  return { version: session.version, outcome, note, provider: parseProvider(form), start, end };
}

function parseProvider({ provider, interpreterName, vendorInterpreterId }: SettlementForm): SettleBody['provider'] {
  const [mode] = provider.split(' ');
  const id = provider.slice(mode.length + 1);
  if (mode === 'in-person') return { mode, interpreterId: id, interpreterName: interpreterName.trim() || null };
  if (mode !== 'phone' && mode !== 'video') return null;
  return { mode, vendorId: id || null, vendorInterpreterId: vendorInterpreterId.trim() || null };
}
