import { DeadLettersController } from './dead-letters.controller.js';
import { DeadLettersReader } from './dead-letters.reader.js';
import { FeedMonitor } from './feed-monitor.js';
import { HealthController } from './health.controller.js';
import { JournalController } from './journal.controller.js';
import { MessagesController } from './messages.controller.js';
import { PatientNameReader } from './patient-name.reader.js';
import { PatientController } from './patient.controller.js';
import { SystemReader } from './system.reader.js';

export const controllers = [
  DeadLettersController,
  HealthController,
  JournalController,
  MessagesController,
  PatientController,
];
export const providers = [DeadLettersReader, FeedMonitor, PatientNameReader, SystemReader];
