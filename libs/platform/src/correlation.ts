import { AsyncLocalStorage } from 'node:async_hooks';

const correlationStorage = new AsyncLocalStorage<string>();

/** Log lines and events that `work` causes carry this id, which follows a message to its notifications. */
export function withCorrelation<T>(id: string, work: () => T): T {
  return correlationStorage.run(id, work);
}

export function getCorrelationId(): string | undefined {
  return correlationStorage.getStore();
}
