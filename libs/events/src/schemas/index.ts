import type { z } from 'zod';
import { dispatcherEvents } from './dispatcher.events.js';
import { evidenceEvents } from './evidence.events.js';
import { forecastingEvents } from './forecasting.events.js';
import { ingestEvents } from './ingest.events.js';
import { notifierEvents } from './notifier.events.js';
import { optimizerEvents } from './optimizer.events.js';

export const EVENTS = {
  ...ingestEvents,
  ...forecastingEvents,
  ...optimizerEvents,
  ...dispatcherEvents,
  ...evidenceEvents,
  ...notifierEvents,
};

export type EventType = keyof typeof EVENTS;
export type EventData<Type extends EventType> = z.output<(typeof EVENTS)[Type]['data']>;
export type EventInput<Type extends EventType> = z.input<(typeof EVENTS)[Type]['data']>;

export const EVENT_TYPES = Object.keys(EVENTS) as EventType[];

export function isEventType(name: string): name is EventType {
  return Object.hasOwn(EVENTS, name);
}
