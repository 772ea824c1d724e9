import type { WardRequest } from '#api';
import type { SiteSettings } from '#reference';
import { findVendors, getRemoteModes, getRequestRules } from '#staffing';
import { getSessionFacts } from '#tables/dispatcher';
import { addMinutes, getLatest } from '#time';
import type { InterpreterRequest } from './interpreter-request.reader.js';

/**
 * Returns what a unit can use once a due request will miss `longestWaitMinutes`, or else null. It ignores in-person
 * rules, because the clinician decides whether the patient can wait.
 */
export function getFallback(settings: SiteSettings, need: InterpreterRequest, now: Date): WardRequest['fallback'] {
  const { id, request, class: visitClass, stage, confirmed, dueAt, expectedAt, language } = need;
  const hasVisit = id !== request.requestId;
  if (!hasVisit || dueAt > now || stage === 'call' || stage === 'cancelled') return null;
  // Many sites do not check in for bookings, so there a missing check-in does not imply a wait.
  const needsCheckIn = request.origin === 'unit' || request.class === 'emergency';
  if ((stage === 'here' || stage === 'done') && (confirmed || !needsCheckIn)) return null;
  const waitDeadline = addMinutes(dueAt, settings.longestWaitMinutes[visitClass]);
  const isExpected = stage !== 'nobody' && stage !== 'unserved';
  if (isExpected && getLatest(expectedAt ?? now, now) < waitDeadline) return null;
  return {
    vendors: findVendors(settings, language),
    modes: getRemoteModes(language),
    inPersonOnly: getRequestRules(settings, request).inPersonOnly,
  };
}

/** Returns the choices and known details of a call that the unit can record, or null if there can have been none. */
export function getRemoteSession(
  settings: SiteSettings,
  need: InterpreterRequest,
  now: Date,
): WardRequest['remoteSession'] {
  const { visit, assignment, stage, dueAt, language } = need;
  if (!visit || dueAt > now || stage === 'cancelled' || visit.status === 'waived') return null;
  const facts = getSessionFacts(visit.evidence);
  const provider = visit.confirmed ? facts?.provider : (assignment ?? visit.estimate);
  const mode = provider && provider.mode !== 'in-person' ? provider.mode : null;
  if (mode === null && !getFallback(settings, need, now)) return null;
  return {
    mode,
    modes: getRemoteModes(language),
    vendors: findVendors(settings, language),
    vendorId: provider?.vendor?.id ?? null,
    vendorInterpreterId: facts?.vendorInterpreterId ?? null,
    minutes: facts?.statedMinutes ?? null,
  };
}
