import { Module } from '@nestjs/common';
import { AlertNotifier } from './alerts/alert-notifier.js';
import { ChannelProber } from './alerts/channel-prober.js';
import { AlertService } from './alerts/alert.service.js';
import { DeliveryAlertReporter } from './alerts/delivery-alert-reporter.js';
import { ScheduleNotificationService } from './schedule-notifications/schedule-notification.service.js';
import { ScheduleNotificationScheduler } from './schedule-notifications/schedule-notification.scheduler.js';
import { EmailChannel } from './channels/email-channel.js';
import { MailRoute } from './channels/mail-route.js';
import { SmsChannel } from './channels/sms-channel.js';
import { WebhookChannel } from './channels/webhook-channel.js';
import { EveningHeartbeat } from './evening-heartbeat.js';
import { MessageComposer } from './messages/message-composer.js';
import { NotifierHandlers } from './notifier.handlers.js';
import { NotifierMetrics } from './notifier-metrics.js';
import { NotifierRetention } from './notifier-retention.js';
import { AddressBook } from './queue/address-book.js';
import { DeliverySender } from './queue/delivery-sender.js';
import { DeliveryLog } from './queue/delivery-log.js';
import { DeliveryQueue } from './queue/delivery-queue.js';
import { DeliveryWorker } from './queue/delivery-worker.js';
import { SmsStatusPoller } from './queue/sms-status-poller.js';

@Module({
  controllers: [NotifierHandlers],
  providers: [
    AddressBook,
    AlertNotifier,
    AlertService,
    ChannelProber,
    ScheduleNotificationService,
    DeliveryAlertReporter,
    DeliverySender,
    DeliveryLog,
    DeliveryQueue,
    DeliveryWorker,
    EmailChannel,
    EveningHeartbeat,
    MailRoute,
    MessageComposer,
    NotifierMetrics,
    NotifierRetention,
    ScheduleNotificationScheduler,
    SmsChannel,
    SmsStatusPoller,
    WebhookChannel,
  ],
})
export class NotifierModule {}
