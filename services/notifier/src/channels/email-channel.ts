import { mkdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { Injectable } from '@nestjs/common';
import MailComposer from 'nodemailer/lib/mail-composer';
import { HeartbeatRepository, writePrivateFile } from '#database';
import { getErrorMessage } from '#input';
import { Settings } from '#platform';
import { type Delivery, DELIVERY_KINDS_BY_PRIORITY } from '#tables/notifier';
import { renderEmailHtml, renderEmailText } from '../messages/email-renderer.js';
import { toFailedOutcome, type SendContext, type SendFailure, type SendOutcome } from './channel.types.js';
import { PrioritySemaphore } from './priority-semaphore.js';
import { MailRoute, MISSING_SMTP_URL_MESSAGE } from './mail-route.js';
import { isTooManyConnections } from './smtp-failures.js';
import { getSmtpOAuthCredentials, SmtpClient } from './smtp.client.js';

/** Microsoft 365 allows a mailbox three connections. A relay that needs no sign-in allows more. */
const MAX_CONNECTIONS = { mailbox: 3, relay: 20 };

/** Sends email by SMTP, or writes it to the data directory if `SMTP_URL` is unset. */
@Injectable()
export class EmailChannel {
  private readonly smtp: SmtpClient | null;
  private readonly semaphore = new PrioritySemaphore(() => this.localConnectionLimit);
  /** Connection limit shared by all notifier replicas. */
  private sharedConnectionLimit: number | undefined;
  private localConnectionLimit = MAX_CONNECTIONS.relay;

  constructor(
    private readonly settings: Settings,
    private readonly route: MailRoute,
    private readonly heartbeats: HeartbeatRepository,
  ) {
    const { SMTP_URL: url, SMTP_TLS_CA: ca } = settings.env;
    this.smtp = url ? new SmtpClient(url, ca, getSmtpOAuthCredentials(settings.env)) : null;
    this.sharedConnectionLimit =
      settings.env.SMTP_MAX_CONNECTIONS ?? (this.smtp?.usesAuthentication ? MAX_CONNECTIONS.mailbox : undefined);
  }

  async send(addresses: string[], context: SendContext): Promise<SendOutcome> {
    const { delivery, signal } = context;
    const mail = await this.buildMimeMessage(addresses, context);
    const { smtp } = this;
    if (!smtp) return this.writeFile(addresses, delivery, mail);
    const to = addresses.filter(
      (address) => !delivery.sentTo.some((sentAddress) => isSameAddress(sentAddress, address)),
    );
    if (to.length === 0) return { sentTo: [] };
    await this.updateConnectionLimit();
    const outcome = await this.semaphore.withPermit(DELIVERY_KINDS_BY_PRIORITY.indexOf(delivery.kind), signal, () =>
      smtp.send({ from: this.settings.env.DRAGOMAN_MAIL_FROM, to }, mail, signal),
    );
    if (outcome.failure && isTooManyConnections(outcome.failure))
      this.sharedConnectionLimit ??= MAX_CONNECTIONS.mailbox;
    return outcome;
  }

  /** Connects and signs in without sending. It takes a connection permit, at the lowest priority. */
  async probe(signal: AbortSignal): Promise<SendFailure | null> {
    const { smtp } = this;
    if (!smtp) return null;
    await this.updateConnectionLimit();
    try {
      await this.semaphore.withPermit(DELIVERY_KINDS_BY_PRIORITY.length, signal, () => smtp.checkConnection(signal));
      return null;
    } catch (error) {
      return { kind: 'transient', detail: `mail server: ${getErrorMessage(error)}` };
    }
  }

  private async updateConnectionLimit(): Promise<void> {
    const sharedLimit = this.sharedConnectionLimit;
    if (sharedLimit === undefined) return;
    const replicas = (await this.heartbeats.list()).filter(({ service, alive }) => service === 'notifier' && alive);
    this.localConnectionLimit = Math.max(1, Math.floor(sharedLimit / Math.max(1, replicas.length)));
  }

  private buildMimeMessage(to: string[], { delivery, message }: SendContext): Promise<Buffer> {
    const from = this.settings.env.DRAGOMAN_MAIL_FROM;
    return new MailComposer({
      from: { name: message.email.sender, address: from },
      to,
      subject: message.subject,
      messageId: `<${delivery.id}@${from.split('@').at(-1)}>`,
      date: delivery.createdAt,
      // RFC 3834: suppresses automatic replies.
      headers: { 'Auto-Submitted': 'auto-generated' },
      text: renderEmailText(message.email),
      html: renderEmailHtml(message.email),
      attachments: message.attachments,
      icalEvent: message.invitation && { ...message.invitation, filename: 'assignment.ics' },
      newline: 'windows',
    })
      .compile()
      .build();
  }

  /** The file name is derived from `delivery`, so a retry overwrites the file. */
  private async writeFile(addresses: string[], delivery: Delivery, mail: Buffer): Promise<SendOutcome> {
    if (!(await this.route.canWriteFiles()))
      return toFailedOutcome({ kind: 'transient', detail: MISSING_SMTP_URL_MESSAGE, serverFault: true });
    const timestamp = delivery.createdAt.toISOString().replace(/[-:]|\.\d+/g, '');
    const label = sanitizeFileName(
      delivery.recipientKind === 'agency' ? delivery.reference : addresses[0].split('@')[0],
    );
    const file = join(
      this.settings.dataDir,
      'mail',
      `${timestamp}-${delivery.kind}-${label}-${delivery.id.slice(0, 8)}.eml`,
    );
    try {
      await mkdir(dirname(file), { recursive: true, mode: 0o700 });
      await writePrivateFile(file, mail.toString());
      return { sentTo: addresses, file };
    } catch (error) {
      return toFailedOutcome({
        kind: 'transient',
        detail: `cannot write mail: ${getErrorMessage(error)}`,
        serverFault: true,
      });
    }
  }
}

function isSameAddress(left: string, right: string): boolean {
  return left.toLowerCase() === right.toLowerCase();
}

function sanitizeFileName(text: string): string {
  return text.replace(/[^\w-]+/g, '_').slice(0, 60);
}
