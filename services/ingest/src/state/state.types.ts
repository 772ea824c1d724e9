import type {
  EncounterStatus,
  FeedSettings,
  Instant,
  OrderQuestion,
  RecordedLanguage,
  PatientLocation,
  EncounterClass,
  EncounterDetails,
} from '#clinical';
import type { EventData } from '#events';
import type { EncounterSummary } from '#tables/ingest';
import type { LwwRegisters, LwwTimestamp } from './lww-registers.js';
import type { StoredVersion } from './resource-versions.js';

export type InterpreterRequest = Omit<EventData<'request.changed'>, 'version'>;

export interface StoredLanguage extends RecordedLanguage {
  /** The value went to the review queue, so `language` is whatever it is mapped to there. */
  reviewed?: true;
}

export interface StoredPatientFacts {
  language: StoredLanguage | null;
  observedLanguage: StoredLanguage | null;
  guardianLanguage: StoredLanguage | null;
  interpreterFlag: boolean | null;
  communicationBarrier: boolean | null;
  /** An admission ends the ED visit before it, even under another visit number. */
  admittedAt: Instant;
  diedAt: Instant | null;
  diedByHl7: boolean;
  motherKey: string | null;
  /** Copied from the mother's record, while she needs an interpreter. */
  motherLanguage: StoredLanguage | null;
  mentionsInterpreter: true;
  /** A coordinator's answer, and what the feed said then. It lapses if the feed comes to name a third language. */
  setLanguage: { language: string; over: string | null } | null;
  preferredInterpreterId: string | null;
  barredInterpreterIds: string[];
}

export interface StoredEncounterFacts extends Required<EncounterDetails> {
  class: EncounterClass;
  status: EncounterStatus;
  start: Instant | null;
  end: Instant | null;
  minutes: number | null;
  bookedAt: Instant;
  location: string | null;
  place: PatientLocation | null;
  virtual: boolean;
  interpreterFlag: boolean | null;
  language: string | null;
  mentionsInterpreter: true;
  leaveUntil: Instant | boolean;
  excluded: boolean;
  /** A message listed everyone who comes to the appointment. */
  listsAllPatients: true;
  /** The latest such list leaves this patient out. */
  isUnlisted: boolean;
  occurrences: number;
  isOnHold: boolean;
  isReplacementRefused: boolean;
  parentOrderKeys: string[];
  replacedOrderKeys: string[];
  orderQuestion: OrderQuestion | null;
  notedLanguage: string | null;
  /** What pre-admissions say is kept apart, since the same number may name a visit that is under way. */
  plannedStatus: EncounterStatus;
  plannedClass: EncounterClass;
  plannedLocation: string | null;
  plannedPlace: PatientLocation | null;
  expectedStart: Instant;
  impliedClass: EncounterClass;
  impliedStatus: EncounterStatus;
  impliedStart: Instant;
  impliedMinutes: number;
  /** Stated by the messages that call the visit an emergency, or by its history, so it outlasts an admission. */
  emergencyStart: Instant;
  firstEmergencyAt: Instant;
  wasInpatient: boolean;
  hasArrived: true;
  lastHeardAt: Instant;
}

/** The journal entries that last described a patient or encounter. Names and identifiers are stored only there. */
export interface LastMessages {
  hl7?: number;
  fhir?: number;
  /** Which of the HL7 message's PID segments is this patient's, from 0. */
  pid?: number;
  /** The last entry that contained the patient's name, and the index of its PID segment. */
  name?: [journalId: number, pid: number];
}

/** A record that is looked up by identifier. Keys are keyed hashes: no identifier is stored. */
export interface IdentifiedRecord {
  id: string;
  keys: string[];
  /** The identifier schemes of the messages that referred to it. */
  schemes: string[];
  looseKeys: [key: string, scheme: string][];
  /** The date of its last message or appointment, whichever is later. Retention counts from it. */
  activeOn: string;
  lastMessages?: LastMessages;
  /** The journal entry of the last test message that release 1.1.0 applied to it, until a real one comes. */
  testedBy?: number;
  /** By the key of each FHIR resource that describes it. */
  resourceVersions?: Record<string, StoredVersion>;
}

/** The facts received under one patient's own identifiers. */
export interface PatientPart extends Pick<IdentifiedRecord, 'keys' | 'schemes' | 'looseKeys' | 'lastMessages'> {
  facts: LwwRegisters<StoredPatientFacts>;
  /** The assigning authorities of its record numbers. */
  issuers: string[];
  /**
   * The merge that retired this part. `into` is the merge id of the target part, and is absent if that is the first
   * part.
   */
  merge?: { id: string; at: LwwTimestamp; into?: string };
}

export interface PatientRecord extends IdentifiedRecord, Omit<PatientPart, 'merge'> {
  /** Set on a merged patient, whose `facts` follow from these. So a merge can be undone at any time. */
  parts?: PatientPart[];
  /** Its parts have conflicting interpreter requirements, and no later update has resolved the conflict. */
  disputed?: boolean;
  /** `issuers` is incomplete. Cleared by the next message that identifies the patient. */
  hasUnknownIssuers?: true;
  /** Keys of the identifiers that another patient also has. */
  sharedKeys?: string[];
  /** Keys of the patients that it was split from, with the time of each split. */
  partedFrom?: [key: string, at: Instant][];
  childKeys?: string[];
  /** Accounts that were moved to another patient. */
  moves?: { accountKey: string; toKey: string; at: LwwTimestamp }[];
}

/** A child request's snapshot of its inpatient or ED encounter. */
export interface ParentEncounter {
  id: string;
  class: EncounterClass;
  location: string | null;
  place: PatientLocation | null;
  movedAt: Instant;
  dischargedAt: Instant | null;
}

/** An appointment, an encounter (`visit`), or an appointment joined with its check-in. */
export interface EncounterRecord extends IdentifiedRecord {
  owner: LwwRegisters<{ patientId: string; patientKey: string }>;
  visit?: LwwRegisters<StoredEncounterFacts>;
  appointment?: LwwRegisters<StoredEncounterFacts>;
  /** Set instead of `visit` and `appointment` on a manually entered request. */
  entered?: EventData<'request.enter'> & { at?: Instant; endedAt?: Instant };
  isOrder?: true;
  orderNumbers?: StoredOrderNumbers;
  /** The status that an order has through its series, parent, children or replacement. It overrides `booked`. */
  inheritedStatus?: 'cancelled' | 'deleted';
  /** A coordinator's answer about an order. It lapses if the question changes. English declines the order. */
  answer?: { question: CoordinatorQuestion; language: string };
  parent?: ParentEncounter;
  hasChildren?: true;
  /** The keys and owner of the joined check-in, kept so that it can be detached. */
  checkIn?: { keys: string[]; owner: EncounterRecord['owner'] };
  /** The journal entry of its first admission, arrival or booking. */
  openedBy?: number;
  /** Finds the occurrences of a series, and the patients of a group. */
  seriesKey?: string;
  occurrence?: number;
  /** The appointment's id, where it has several patients. Each has a record. */
  groupKey?: string;
  namespace?: string;
  visitNumberKey?: string;
  accountKey?: string;
  /** The id of the parent appointment that it was booked under. */
  bookedUnderKey?: string;
  /** Another patient has a visit under the same number, as a newborn may under the mother's. */
  sharesNumber?: true;
  /** Ids that the appointment had before it was moved. */
  formerKeys?: string[];
  wasMoved?: true;
  /** Another booking has the same placer's id. */
  sharesPlacer?: true;
  /** The start of an earlier visit, which messages on a recurring account go on repeating. */
  staleStart?: Instant;
  /** The open question for a coordinator. */
  question?: CoordinatorQuestion;
  expiryHours: FeedSettings['expiryHours'];
  startsAt: Instant | null;
  expiresAt: Instant | null;
  /** Of the request as last published. The version is 0 until then. */
  version: number;
  fingerprint?: string;
  summary?: EncounterSummary;
}

export type CoordinatorQuestion = 'note' | 'merge' | 'language' | OrderQuestion;

export type StoredOrderNumbers = Partial<
  Record<'placer' | 'filler', { key: string; namespace?: string; universalId?: string }>
>;

/** The ways that stored records are looked up. */
export interface StateLookups {
  keys: string[];
  encounterIds: string[];
  patientIds: string[];
  seriesKeys: string[];
  /** Encounters whose child requests are loaded. */
  parentIds: string[];
  languageValues: string[];
}

/** The records to load. A patient requested by id is loaded with all of their encounters. */
export interface StateQuery extends Partial<StateLookups> {
  /** As `patientIds`. */
  patientKeys?: string[];
  /** A patient's encounters around a time, unless `unlessKey` shows that the encounter is known already. */
  nearby?: { patientKey: string; at: Instant; unlessKey: string | null }[];
  /** Keys of the patients whose open encounters are loaded. */
  openOf?: string[];
}

export interface LoadedState {
  owners?: [key: string, id: string][] | null;
  patients?: PatientRecord[] | null;
  encounters?: EncounterRecord[] | null;
  mappings?: [value: string, language: string][] | null;
}

/** The message that is being applied. */
export interface MessageContext {
  stamp: LwwTimestamp;
  receivedAt: Instant;
  format: 'hl7' | 'fhir';
  hasSinglePatient: boolean;
  /** Adds a warning to the journal entry. `warning` must contain no patient data. */
  warn(warning: string): void;
}
