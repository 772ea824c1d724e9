import { Ctx, EventPattern, Payload } from '@nestjs/microservices';
import type { EntityManager } from 'typeorm';
import { type EventContext, type EventEnvelope, WriteBatcher } from '#events';
import { Clock } from '#platform';
import type { PatientLocation } from '#staffing';
import { EventHandlers } from '#events/nest';
import type { Fact } from './facts.js';

type VersionedFact = Fact & { siteId: string; id: string; version: number; arrivedIn?: PatientLocation };

/** Stores the latest version of each fact as pending. `ForecastUpdater` counts them in batches. */
@EventHandlers()
export class FactHandlers {
  private readonly notes = new WriteBatcher<VersionedFact>((notes, { manager }) => this.write(manager, notes));

  constructor(private readonly clock: Clock) {}

  @EventPattern('request.changed')
  onRequest(@Payload() { siteid: siteId, data }: EventEnvelope<'request.changed'>, @Ctx() context: EventContext) {
    const { requestId: id, version, kind, status, language, interpreter, start, bookedAt, emergencyArrivalAt } = data;
    const where = { unit: data.unit ?? data.location, facility: data.facility, building: data.building };
    const isExplicitRequest = kind === 'appointment' && (data.origin ?? (data.enteredBy ? 'hand' : 'feed')) !== 'feed';
    const asked = isExplicitRequest ? { where, duringVisit: Boolean(data.parentRequestId) } : undefined;
    const pending = {
      kind,
      class: data.class,
      status,
      language,
      interpreter,
      start,
      bookedAt,
      emergencyArrivalAt,
      asked,
    };
    const arrivedIn = data.class === 'emergency' ? where : undefined;
    this.enqueueFact(context, { siteId, id, version, kind: 'request', pending, arrivedIn });
  }

  @EventPattern('session.completed')
  onSession(@Payload() { siteid: siteId, data }: EventEnvelope<'session.completed'>, @Ctx() context: EventContext) {
    const { assignmentId: id, version, language, start, minutes, bookedMinutes, measured } = data;
    const pending = { class: data.class, language, start, minutes, bookedMinutes, measured };
    this.enqueueFact(context, { siteId, id, version, kind: 'session', pending });
  }

  @EventPattern('feed.observed')
  onFeedObserved(
    @Payload() { siteid: siteId, id, data }: EventEnvelope<'feed.observed'>,
    @Ctx() context: EventContext,
  ) {
    const { from, to, carries } = data;
    this.enqueueFact(context, { siteId, id, version: 1, kind: 'stretch', pending: { from, to, carries } });
  }

  private enqueueFact(context: EventContext, note: VersionedFact): void {
    this.notes.add(context, note.id.toLowerCase(), note);
  }

  private async write(manager: EntityManager, notes: VersionedFact[]): Promise<void> {
    await manager.query(
      `INSERT INTO forecast_fact AS known (site_id, kind, id, version, pending, arrived_in, received_at)
       SELECT *, $2 FROM jsonb_to_recordset($1)
         AS note ("siteId" text, kind text, id uuid, version integer, pending jsonb, "arrivedIn" jsonb)
       ON CONFLICT (site_id, kind, id) DO UPDATE SET version = excluded.version, pending = excluded.pending,
         arrived_in = coalesce(excluded.arrived_in, known.arrived_in), received_at = excluded.received_at
       WHERE known.version < excluded.version`,
      [JSON.stringify(notes), this.clock.now()],
    );
  }
}
