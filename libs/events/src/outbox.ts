import { randomUUID } from 'node:crypto';
import type { EntityManager } from 'typeorm';
import { type Clock, getCorrelationId } from '#platform';
import { type EventEnvelope, parseEventData } from './envelope.js';
import { EVENTS, type EventInput, type EventType } from './schemas/index.js';
import type { EventDefinition } from './schemas/event-definition.js';

export type NewEvent = {
  [Type in EventType]: { type: Type; siteId: string; data: EventInput<Type>; correlationId?: string };
}[EventType];

export const OUTBOX_COLUMNS = {
  id: 'uuid',
  type: 'text',
  site_id: 'text',
  key: 'text',
  envelope: 'text',
  time: 'timestamptz',
};
type Column = keyof typeof OUTBOX_COLUMNS;
const COLUMN_NAMES = Object.keys(OUTBOX_COLUMNS) as Column[];
const INSERT_SQL = `INSERT INTO event_outbox (${COLUMN_NAMES.join()})
  SELECT * FROM unnest(${COLUMN_NAMES.map((name, index) => `$${index + 1}::${OUTBOX_COLUMNS[name]}[]`).join()})`;

/** Publishes events in the caller's transaction, so that a change and its event commit together or not at all. */
export class Outbox {
  constructor(
    private readonly service: string,
    private readonly clock: Clock,
  ) {}

  /** Returns the event's id. */
  async publish<Type extends EventType>(
    manager: EntityManager,
    type: Type,
    siteId: string,
    data: EventInput<Type>,
  ): Promise<string> {
    const [id] = await this.publishAll(manager, [{ type, siteId, data } as NewEvent]);
    return id;
  }

  /** Inserts all `events` with one statement, and returns their ids. */
  async publishAll(
    manager: { query(sql: string, values: unknown[]): Promise<unknown> },
    events: NewEvent[],
  ): Promise<string[]> {
    if (events.length === 0) return [];
    const rows = this.buildRows(events);
    await manager.query(
      INSERT_SQL,
      COLUMN_NAMES.map((name) => rows.map((row) => row[name])),
    );
    return rows.map(({ id }) => id);
  }

  /** Builds `event_outbox` rows, for a caller that inserts them as part of a larger statement. */
  buildRows(events: NewEvent[]): Record<Column, string>[] {
    return events.map((event) => {
      const envelope = this.buildEnvelope(event);
      const { id, type, siteid, subject, time } = envelope;
      return { id, type, site_id: siteid, key: `${siteid}/${subject}`, envelope: JSON.stringify(envelope), time };
    });
  }

  private buildEnvelope(event: NewEvent): EventEnvelope {
    const definition: EventDefinition = EVENTS[event.type];
    const data = parseEventData(event.type, event.data);
    const id = randomUUID();
    return {
      specversion: '1.0',
      id,
      source: `/dragoman/${this.service}`,
      type: event.type,
      time: this.clock.now().toISOString(),
      subject: definition.key(data),
      datacontenttype: 'application/json',
      dataversion: definition.version,
      siteid: event.siteId,
      correlationid: event.correlationId ?? getCorrelationId() ?? id,
      data,
    };
  }
}
