import { Ctx, EventPattern, Payload } from '@nestjs/microservices';
import { type EventContext, type EventEnvelope, WriteBatcher } from '#events';
import type { RequestDetails } from '#tables/optimizer';
import { EventHandlers } from '#events/nest';
import { EveningScheduler } from '../evening.scheduler.js';

/** Maintains the optimizer's copies of its inputs. An event with an older version is ignored. */
@EventHandlers()
export class InputHandlers {
  private readonly requests = new WriteBatcher(saveRequests);

  constructor(private readonly scheduler: EveningScheduler) {}

  @EventPattern('request.changed')
  onRequest(@Payload() event: EventEnvelope<'request.changed'>, @Ctx() context: EventContext) {
    this.requests.add(context, event.data.requestId.toLowerCase(), event);
  }

  @EventPattern('absence.changed')
  async onAbsence(@Payload() { siteid, data }: EventEnvelope<'absence.changed'>, @Ctx() context: EventContext) {
    await context.manager.query(
      `INSERT INTO planning_absence AS known (site_id, date, interpreter_id, version, absent, substitute_name, call_ins)
       VALUES ($1, $2, $3, $4, $5, $6, $7)
       ON CONFLICT (site_id, date, interpreter_id) DO UPDATE
       SET version = $4, absent = $5, substitute_name = $6, call_ins = $7
       WHERE known.version < $4`,
      [
        siteid,
        data.date,
        data.interpreterId,
        data.version,
        data.absent,
        data.substituteName,
        JSON.stringify(data.callIns ?? []),
      ],
    );
    context.afterCommit(() => this.scheduler.wake());
  }

  @EventPattern('feed.observed')
  async onFeed(@Payload() { siteid, data }: EventEnvelope<'feed.observed'>, @Ctx() { manager }: EventContext) {
    await manager.query(
      `INSERT INTO planning_feed AS known (site_id, feed_id, source, observed_until) VALUES ($1, $2, $3, $4)
       ON CONFLICT (site_id, feed_id, source) DO UPDATE SET observed_until = $4 WHERE known.observed_until < $4`,
      [siteid, data.feedId, data.source, data.to],
    );
  }

  @EventPattern('forecast.updated')
  async onForecast(@Payload() { siteid, data }: EventEnvelope<'forecast.updated'>, @Ctx() { manager }: EventContext) {
    await manager.query(
      `INSERT INTO planning_forecast AS known (site_id, date, version, forecast) VALUES ($1, $2, $3, $4)
       ON CONFLICT (site_id, date) DO UPDATE SET version = $3, forecast = $4 WHERE known.version < $3`,
      [siteid, data.date, data.version, JSON.stringify(data)],
    );
  }
}

async function saveRequests(events: EventEnvelope<'request.changed'>[], { manager }: EventContext): Promise<void> {
  const rows = events.map(({ siteid, time, data }) => {
    const { location, unit, facility, building, visitType, virtual, origin, interpretersNeeded } = data;
    const details: RequestDetails = {
      location,
      unit,
      facility,
      building,
      visitType,
      virtual,
      origin,
      interpretersNeeded,
    };
    const language = data.language ?? data.provisionalLanguage ?? null;
    const interpreter = data.provisionalLanguage && data.interpreter === 'unknown' ? 'needed' : data.interpreter;
    return { ...data, language, interpreter, siteid, time, details };
  });
  await manager.query(
    `INSERT INTO planning_request AS known (id, site_id, version, patient_id, kind, class, status, language,
       interpreter, language_in_review, starts_at, minutes, gender, credential, in_person_only, changed_at, details)
     SELECT * FROM jsonb_to_recordset($1) AS request ("requestId" uuid, siteid text, version integer, "patientId" uuid,
       kind text, class text, status text, language text, interpreter text, "languageInReview" boolean, start timestamptz,
       minutes float8, gender text, credential text, "inPersonOnly" boolean, time timestamptz, details jsonb)
     ON CONFLICT (id) DO UPDATE
     SET (site_id, version, patient_id, kind, class, status, language, interpreter, language_in_review, starts_at,
          minutes, gender, credential, in_person_only, changed_at, details) =
         (excluded.site_id, excluded.version, excluded.patient_id, excluded.kind, excluded.class, excluded.status,
          excluded.language, excluded.interpreter, excluded.language_in_review, excluded.starts_at, excluded.minutes,
          excluded.gender, excluded.credential, excluded.in_person_only, excluded.changed_at, excluded.details)
     WHERE known.version < excluded.version`,
    [JSON.stringify(rows)],
  );
}
