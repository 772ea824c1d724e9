import { isSignLanguage } from '#languages';
import type { CampusSettings, SiteSettings, Vendor } from '#reference';
import { getRuleCredentials } from './credentials.js';
import { matchesName, getPlaceName, findPlaceId, getUnitSetting, type PatientLocation } from './places.js';
import { findVendors } from './vendors.js';

/** The fields of a `request.changed` that the rules read. */
export interface CampusRequest extends PatientLocation {
  language: string | null;
  visitType?: string | null;
  callBack?: string | null;
  minutes?: number | null;
  inPersonOnly?: boolean;
  virtual?: boolean | null;
  interpretersNeeded?: number | null;
}

export interface RequestRules {
  placeId: string | null;
  placeName: string | null;
  callBack: string | null;
  /** What `credentialRules` require of an interpreter who serves it in person. */
  credentials: string[];
  /** The patient or a rule asks for a person in the room. */
  inPersonOnly: boolean;
  /** The eligible vendors, best first. If empty, the request must be served in person. */
  vendors: Vendor[];
  /** What a minute with the first vendor is judged to lose, in dollars. */
  remotePenaltyPerMinute: number;
  /** A mode rule selects phone or video, so it is not a fallback. */
  remoteByRule: boolean;
  /** A video visit that the first vendor joins: it needs nobody on site, and is no part of a plan. */
  videoVisit: boolean;
  /** How many interpreters work it together. */
  interpreters: number;
  /** The matching rule's `bookAhead`. The default for a sign language is `with-lead-time`: only if an agency has one. */
  bookAhead: boolean | 'with-lead-time';
}

type ModeRule = CampusSettings['modeRules'][number];

/** How a site serves one request. */
export function getRequestRules(settings: SiteSettings, request: CampusRequest): RequestRules {
  const rule = findModeRule(settings, request);
  const mode = request.inPersonOnly ? 'in-person' : request.virtual ? 'video-visit' : (rule?.mode ?? null);
  const vendors = mode === 'in-person' ? [] : findVendors(settings, request.language);
  if (mode === 'remote-ok') vendors.sort((left, right) => left.pricePerMinute - right.pricePerMinute);
  if (mode === 'video-visit')
    vendors.sort((left, right) => Number(right.mode === 'video') - Number(left.mode === 'video'));
  const videoVisit = mode === 'video-visit' && vendors.length > 0;
  return {
    placeId: findPlaceId(settings, request),
    placeName: getPlaceName(settings, request),
    callBack: request.callBack ?? getUnitSetting(settings, request, 'callBack'),
    credentials: getRuleCredentials(settings, request),
    inPersonOnly: mode === 'in-person',
    vendors,
    remotePenaltyPerMinute: mode === null ? (vendors.at(0)?.qualityPenaltyPerMinute ?? 0) : 0,
    remoteByRule: mode === 'remote-ok' || videoVisit,
    videoVisit,
    interpreters: videoVisit ? 1 : Math.max(request.interpretersNeeded ?? 1, getTeamSize(settings, request)),
    bookAhead:
      !videoVisit &&
      (rule?.bookAhead ?? (mode !== 'remote-ok' && isSignLanguage(request.language) && 'with-lead-time')),
  };
}

/** True if the request is dispatched without a unit asking. Appointments and requests made by staff always are. */
export function isDispatchedAutomatically(
  settings: Pick<CampusSettings, 'sending' | 'units'>,
  request: PatientLocation & { kind: 'visit' | 'appointment'; class: string; origin?: string | null },
): boolean {
  const isExplicitRequest = request.kind === 'appointment' || request.class === 'outpatient';
  if (isExplicitRequest || (request.origin ?? 'feed') !== 'feed') return true;
  return (getUnitSetting(settings, request, 'sending') ?? settings.sending) === 'automatic';
}

/** Returns the most specific matching rule; on a tie, the first. */
function findModeRule({ modeRules }: SiteSettings, request: CampusRequest): ModeRule | undefined {
  const getSpecificity = ({ unit, visitType, language }: ModeRule) =>
    [unit, visitType, language].filter(Boolean).length;
  const matching = modeRules
    .filter(
      ({ unit, visitType }) =>
        matchesName(unit, request.unit ?? request.location) && matchesName(visitType, request.visitType),
    )
    .filter(({ language }) => matchesName(language, request.language))
    .sort((left, right) => getSpecificity(right) - getSpecificity(left));
  return matching.at(0);
}

function getTeamSize({ signTeamAfterMinutes }: SiteSettings, { language, minutes }: CampusRequest): number {
  return isSignLanguage(language) && (minutes ?? 0) > (signTeamAfterMinutes ?? Infinity) ? 2 : 1;
}
