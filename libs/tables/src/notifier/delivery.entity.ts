import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { EventData } from '#events';

export type DeliveryChannel = 'email' | 'sms' | 'webhook';

/** `ambiguous`: the message may have arrived. */
export type DeliveryFailureKind = 'transient' | 'permanent' | 'ambiguous' | 'no-address';

export const DELIVERY_KINDS_BY_PRIORITY = [
  'code',
  'assignment',
  'order',
  'amendment',
  'offer',
  'alert',
  'reminder',
  'schedule',
] as const;

export type DeliveryContent =
  | { type: 'order'; data: EventData<'order.issued'> }
  | {
      type: 'schedule';
      data: EventData<'schedule.published'>;
      /** The last notified shifts. `changed` has the ids of the assignments that changed since. */
      formerShifts: EventData<'schedule.published'>['shifts'];
      changed: string[];
      /** True if the interpreter has no shift, so the message lists only assignments. */
      sessionsOnly: boolean;
    }
  | {
      type: 'assignment';
      data: EventData<'assignment.changed'>;
      /** True if it was urgent, in which case a later schedule does not supersede it. */
      wasDue?: boolean;
    }
  | { type: 'offer'; data: EventData<'offer.issued'> }
  | { type: 'code'; data: EventData<'code.requested'> }
  | {
      type: 'alert';
      data: EventData<'alert.changed'>;
      /** Set for a batch: the alerts that were appended after `data`. */
      appended?: EventData<'alert.changed'>[];
    };

export interface DeliveryAttempt {
  at: string;
  outcome: 'sent' | DeliveryFailureKind;
  detail: string;
}

/** One message to one recipient, whose address is looked up at each attempt. */
@Entity('delivery')
export class Delivery {
  /** Also the Message-ID and the webhook id, so retries carry the same id. */
  @PrimaryColumn('uuid') id!: string;
  @Column({ type: 'bigint', insert: false, update: false }) sequence!: string;
  @Column('text') siteId!: string;
  @Column('text') kind!: (typeof DELIVERY_KINDS_BY_PRIORITY)[number];
  /** The id of the order, assignment or alert; for a schedule, `DATE/INTERPRETER`. */
  @Column('text') subjectId!: string;
  @Column('integer') version!: number;
  /** Display text: the order's or assignment's reference, the schedule's date, or the alert's summary. */
  @Column('text') reference!: string;
  @Column('text') recipientKind!: 'agency' | 'interpreter' | 'coordinator' | 'it';
  /** The agency's or interpreter's id; for the site's own people, `email`, `webhook` or `sms:PHONE`. */
  @Column('text') recipientId!: string;
  @Column('jsonb') content!: DeliveryContent;
  /** `skipped`: superseded by a newer message, or expired. */
  @Column('text') status!: 'pending' | 'sent' | 'failed' | 'skipped';
  /** Channel of the latest attempt. */
  @Column('text', { nullable: true }) channel!: DeliveryChannel | null;
  /** Addresses that accepted the message. For a webhook, only the origin. */
  @Column('text', { array: true }) sentTo!: string[];
  /** The file that holds it, when there is no mail server. */
  @Column('text', { nullable: true }) file!: string | null;
  @Column('text', { nullable: true }) failure!: DeliveryFailureKind | null;
  /** The receiver's response, or the reason why the message was not sent. */
  @Column('text', { nullable: true }) detail!: string | null;
  @Column('integer') attemptCount!: number;
  /** The last 20 attempts. */
  @Column('jsonb') attempts!: DeliveryAttempt[];
  @Column('text') correlationId!: string;
  @Column('timestamptz') createdAt!: Date;
  @Column('timestamptz') nextAttemptAt!: Date;
  @Column('timestamptz') expiresAt!: Date;
  @Column('timestamptz', { nullable: true }) sentAt!: Date | null;
  /** Lease expiry by the database clock, set while a notifier is sending the message. */
  @Column('timestamptz', { nullable: true }) leasedUntil!: Date | null;
  /** Twilio's message SID. `followAt` is the time of the next status poll. */
  @Column('text', { nullable: true }) textId!: string | null;
  @Column('timestamptz', { nullable: true }) followAt!: Date | null;
  /** Why an SMS that Twilio accepted was not delivered. Once set, SMS is not retried. */
  @Column('text', { nullable: true }) textFailure!: string | null;
}
