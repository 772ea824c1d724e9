import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { DayPatient, PatientClass } from '#planning';
import type { VisitDirections, VendorSnapshot, SessionMode } from './assignment.entity.js';
import type { Evidence, SessionEstimate } from './evidence.js';
import type { VisitState, VisitStatus } from './visit-states.js';

export type VisitOverride =
  | { kind: 'interpreter'; interpreterId: string; start: string | null }
  | { kind: 'remote'; mode: 'phone' | 'video'; vendorId?: string }
  | { kind: 'nobody' };

/** Alert kinds that stay firing until their condition clears. */
export const FIRING_ALERTS = ['uncovered', 'not-found', 'unanswered', 'unreachable'] as const;
export type VisitAlert = (typeof FIRING_ALERTS)[number] | 'remote' | 'no-check-in';

/** One unit of work for one interpreter on one date: a queue entry, and later a language-access log record. */
@Entity('dispatch_visit')
export class DispatchVisit {
  @PrimaryColumn('uuid') id!: string;
  @Column('text') siteId!: string;
  @Column('uuid') requestId!: string;
  /** For a unit's request, the request of the enclosing inpatient or ED encounter. */
  @Column('uuid', { nullable: true }) parentRequestId!: string | null;
  /** Interpreter number, from 1: a two-interpreter session is two visits. Count patients and sessions by seat 1. */
  @Column('integer', { default: 1 }) seat!: number;
  /** Opaque. The request's own id where the patient is not known. */
  @Column('uuid', { nullable: true }) patientId!: string | null;
  @Column('date') date!: string;
  @Column('text') class!: PatientClass;
  /** `und` while the language is not known. */
  @Column('text') language!: string;
  @Column('text', { nullable: true }) location!: string | null;
  @Column('text', { nullable: true }) placeId!: string | null;
  @Column('jsonb', { default: {} }) directions!: VisitDirections;
  @Column('jsonb') needs!: Pick<DayPatient, 'requires' | 'inPersonOnly'>;
  /** The arrival or the booked time. Waiting counts from here. */
  @Column('timestamptz') dueAt!: Date;
  @Column('double precision', { nullable: true }) bookedMinutes!: number | null;
  @Column('boolean') wholeDay!: boolean;
  @Column('text', { default: 'queued' }) state!: VisitState;
  /** Derived from `state`, as is `confirmed`. */
  @Column('text') status!: VisitStatus;
  @Column('jsonb', { nullable: true }) override!: VisitOverride | null;
  @Column('text', { nullable: true }) overriddenBy!: string | null;
  /** Ids of interpreters who declined or did not respond. */
  @Column('jsonb') declinedBy!: string[];
  /** ISO instants at which the patient was not found. Each retry restarts the wait. */
  @Column('jsonb', { default: [] }) misses!: string[];
  /** Who interpreted for this patient last. */
  @Column('text', { nullable: true }) previousInterpreterId!: string | null;
  /** Firing alerts, and notices that were already sent. */
  @Column('jsonb') alerts!: VisitAlert[];

  /** Set once someone is dispatched. */
  @Column('jsonb', { nullable: true }) estimate!: SessionEstimate | null;
  /** When the visit left the queue or its assignment ended. Unlike `endedAt`, it needs no evidence. */
  @Column('timestamptz', { nullable: true }) closedAt!: Date | null;
  /** Oldest first. */
  @Column('jsonb', { default: [] }) evidence!: Evidence[];

  /** The columns from here to `waitMinutes` are derived from `evidence`, and are null where it does not state them. */
  @Column('text', { nullable: true }) interpreterId!: string | null;
  @Column('text', { nullable: true }) interpreterName!: string | null;
  @Column('text', { nullable: true }) mode!: SessionMode | null;
  @Column('jsonb', { nullable: true }) vendor!: VendorSnapshot | null;
  @Column('timestamptz', { nullable: true }) startedAt!: Date | null;
  @Column('timestamptz', { nullable: true }) endedAt!: Date | null;
  /** For an unserved patient, measured until they left or the visit expired. */
  @Column('double precision', { nullable: true }) waitMinutes!: number | null;
  /** True if `evidence` shows that an interpreter attended. A check constraint rejects it without evidence. */
  @Column('boolean') confirmed!: boolean;
  /** Estimates in dollars, set when the visit closes: the vendor's list price, the quality penalty and the waiting cost. */
  @Column('double precision', { nullable: true }) remoteCost!: number | null;
  @Column('double precision', { nullable: true }) remotePenalty!: number | null;
  @Column('double precision', { nullable: true }) waitCost!: number | null;
  /** Version of the last `visit.ended` event. */
  @Column('integer', { default: 0 }) outcomeVersion!: number;
  @Column('text') correlationId!: string;
}
