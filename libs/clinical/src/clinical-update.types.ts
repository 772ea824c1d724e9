import type { FeedSettings } from './feed-settings.schema.js';

export type EncounterClass = 'emergency' | 'inpatient' | 'outpatient';
export type EncounterStatus = 'booked' | 'active' | 'finished' | 'cancelled' | 'noshow' | 'deleted';
/** Milliseconds since 1970. */
export type Instant = number;

export interface Identifier {
  /** The assigning authority or FHIR system, after the feed's `identifierSystems`. */
  system: string;
  value: string;
  /**
   * Omitted for a record number or an encounter's own number. A `resource` is a FHIR logical id. An `untyped` number
   * may be a record number, and an `other` is known not to be one.
   */
  role?: 'resource' | 'untyped' | 'other';
}

/** The identifiers of a patient, encounter or appointment in one message. */
export interface Identity {
  /** Aliases of one entity. A match on any of them identifies it. */
  identifiers: Identifier[];
  /** Unqualified values, such as a bare record number, for matching against another `scheme`. */
  looseIds: string[];
  /** The identifier family, such as `fhir`. Two entities of one scheme are never matched by `looseIds`. */
  scheme: string;
  /** Placeholder identifiers, such as 000 000 0000, which must not be used to match patients. */
  placeholders?: Identifier[];
}

export interface RecordedLanguage {
  /** Null when the value needs a person's review. */
  language: string | null;
  raw: string;
  candidates?: readonly string[];
}

export interface PatientLocation {
  unit?: string;
  room?: string;
  bed?: string;
  building?: string;
  facility?: string;
}

/** What helps an interpreter to find a visit. None of it says who the patient is. */
export interface EncounterDetails {
  department?: string;
  provider?: string;
  visitType?: string;
  callBack?: string;
}

// In `PatientFacts` and `EncounterFacts`, an undefined value keeps the stored one and null erases it.

export interface PatientFacts extends Identity {
  /** For facts copied from another resource, the time at which that resource was last updated. */
  stamp?: Instant;
  language?: RecordedLanguage | null;
  /** The language from an observation. A later message with only the default English does not replace it. */
  observedLanguage?: RecordedLanguage | null;
  /** For a child, the language of the adult who speaks for them. */
  guardianLanguage?: RecordedLanguage | null;
  interpreterFlag?: boolean | null;
  /** Recorded as hearing impaired or non-English speaking. */
  communicationBarrier?: boolean | null;
  /** For a child, the mother's own record. */
  mother?: Identity | null;
  /** `true` for a death with no time. */
  died?: Instant | true | null;
  /** A note about the person speaks of an interpreter. */
  mentionsInterpreter?: true;
  /** Set when the message itself describes this person. An HL7 message may hold several, counted from 0. */
  source?: { format: 'hl7' | 'fhir'; position: number; hasName: boolean };
}

export interface EncounterFacts extends Identity {
  class?: EncounterClass;
  status?: EncounterStatus;
  start?: Instant | null;
  /** When a visit ended. An appointment has `minutes` instead. */
  end?: Instant | null;
  /** When an inpatient had come to the ED, where the sender keeps that. */
  emergencyStart?: Instant;
  minutes?: number | null;
  bookedAt?: Instant;
  /** When a visit that has not begun is expected to. */
  expectedStart?: Instant;
  /** The full location as display text. */
  location?: string | null;
  place?: PatientLocation | null;
  details?: EncounterDetails;
  virtual?: boolean;
  /** Wins over the patient's flag. */
  interpreterFlag?: boolean | null;
  /** The language that an interpreter was booked or ordered for. It wins over the patient's. */
  language?: string | null;
  /** A note speaks of an interpreter. */
  mentionsInterpreter?: true;
  /** `true` for a leave with no time of return. */
  leaveUntil?: Instant | boolean;
  /** The feed's settings leave it out, by its class or its order code. */
  excluded?: boolean;
  /** Defaults, each used only until a message states the value. */
  implied?: { class?: EncounterClass; status?: EncounterStatus; start?: Instant; minutes?: number };
  /** Marks the admission, arrival or booking event, which sorts first among changes with equal timestamps. */
  opens?: boolean;
  /** Status, class and location describe a planned admission, and do not change an active encounter. */
  isPlan?: boolean;
  /** When an outpatient was registered. On a recurring account the start may be that of the first visit. */
  registeredAt?: Instant;
  /** The first identifier names the surviving encounter, and the others name duplicates to merge into it. */
  absorbs?: boolean;
  /** The message explicitly changes the encounter's number or patient. */
  renumbers?: boolean;
  /** Cancels this occurrence of a series and all later ones. */
  stopsSeries?: boolean;
  /** The appointment has been moved, perhaps under a new id. */
  moved?: boolean;
  /** The identifiers name an account or a patient, so a later visit may come under the same ones. */
  unnumbered?: boolean;
  /** The entry of `looseIds` that is a visit number, which several appointments can share. */
  visitNumber?: string;
  /** The entry of `looseIds` that is the placer's id, which stays the same when the filler's id changes. */
  placerId?: string;
  /** The application that issued the id. Two applications of one sender may issue the same id. */
  namespace?: string;
  account?: string;
  /** The repeating appointment that this is one occurrence of. */
  series?: Identifier;
  /** The parent appointment. Cancelling the parent cancels this appointment. */
  bookedUnder?: Identifier;
  /** The one-based index within a series expanded from a repeat pattern. */
  occurrence?: number;
  /** The number of occurrences. If positive, these facts describe a series and not an appointment. */
  occurrences?: number;
  /**
   * The message lists every participant, so omitted patients are removed. True on the last patient, false on earlier
   * ones.
   */
  listsAllPatients?: boolean;
  /** Set on an order for an interpreter. */
  order?: OrderFacts;
}

/** An HL7 entity identifier. `identifier` is the number without its namespace. */
export interface OrderNumber {
  identifier: Identifier;
  namespace?: string;
  universalId?: string;
}

export type OrderNumbers = Partial<Record<'placer' | 'filler', OrderNumber>>;

/** Why a coordinator must confirm an order. */
export type OrderQuestion = 'proposal' | 'as-needed' | 'no-time';

export interface OrderFacts {
  /** The encounter that it was placed in. */
  visit: Identity | null;
  numbers?: OrderNumbers;
  /** The orders that it is a child of, or is based on. */
  parents?: Identifier[];
  replaces?: Identifier[];
  isOnHold?: boolean;
  /** The filler was unable to replace it. */
  isReplacementRefused?: boolean;
  /** The message reports a status, so its timing does not reschedule the order. */
  isStatusUpdate?: boolean;
  question?: OrderQuestion | null;
  /** A language named in free text. It never overrides a known language. */
  notedLanguage?: string | null;
}

export interface PatientMerge {
  survivor: PatientFacts;
  retired: PatientFacts;
}

export interface EncounterChange {
  kind: 'visit' | 'appointment';
  patient: PatientFacts | null;
  encounter: EncounterFacts;
}

/** An account, with its visits and bookings, belongs to another patient. */
export interface AccountMove {
  kind: 'move';
  patient: PatientFacts;
  from: Identity;
  account: string;
}

type PrimaryChange =
  EncounterChange | { kind: 'patient'; patient: PatientFacts } | { kind: 'merge'; merges: PatientMerge[] };

export type ClinicalChange = PrimaryChange | AccountMove;

export type UpdateContent = (PrimaryChange | { kind: 'ignored' | 'rejected'; reason: string }) & {
  /** Further changes from the same message, or the withdrawals that an ignored message causes. */
  also?: ClinicalChange[];
};

/**
 * The content of one HL7 message or FHIR resource. `reason` and `warnings` are stored unencrypted, so they must hold no
 * patient data. An ignored update has a warning only if it could have changed an interpreter request.
 */
export type ClinicalUpdate = UpdateContent & {
  /** The sender's timestamp, for last-writer-wins ordering. If null, arrival order applies. */
  stamp: Instant | null;
  warnings: string[];
  /** A FHIR resource's integer `versionId`, which orders its versions if `stamp` ties or is null. */
  version?: { kind: 'patient' | 'visit' | 'appointment'; resource: Identifier; versionId: number };
  /** The offset in MSH-7, if it is not the site's, was applied to other times, and is not confirmed for the feed. */
  unconfirmedOffsetMinutes?: number;
  /** `test` is a training or debugging message, and `synthetic` a FHIR resource that is labelled as test data. */
  processing?: 'production' | 'test' | 'synthetic';
};

export interface ReadingContext {
  settings: FeedSettings;
  /** Applies where the feed has no time zone of its own. */
  siteTimeZone: string;
  /** Gives the age of a FHIR Patient that has no time of its own. */
  now?: Instant;
}
