export * from './commands';
export * from './dead-letters';
export * from './envelope';
export * from './event-handlers';
export * from './event.bus';
export * from './event.progress';
export * from './outbox';
export * from './schemas';
