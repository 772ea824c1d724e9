export * from './bills.js';
export * from './campus-profile.js';
export * from './hl7-feed.js';
export * from './paper-profile.js';
export * from './patients.js';
export type * from './profile.types.js';
export * from './retrying-mllp-sender.js';
export * from './session-log.js';
export * from './zone-for-hour.js';
