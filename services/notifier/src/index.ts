import type { ServiceDefinition } from '#platform';
import { NotifierModule } from './notifier.module.js';

export { readLastNotifiedStates } from './schedule-notifications/last-notified-state.js';
export { routeMailToFiles, MISSING_SMTP_URL_MESSAGE } from './channels/mail-route.js';
export { checkMailServer, getSmtpOAuthCredentials } from './channels/smtp.client.js';
export { SmsChannel } from './channels/sms-channel.js';
export { usesDefaultAgencyEmail } from './queue/address-book.js';

export const service: ServiceDefinition = { module: NotifierModule };
