import { Injectable } from '@nestjs/common';
import { getAlertPage } from '#format';
import { buildInterpreterLinkSubject, LinkSigner } from '#database';
import { Settings } from '#platform';
import type { Site } from '#reference';
import type { Delivery } from '#tables/notifier';
import { addDays, toInstant } from '#time';
import { buildAlertBatchMessage } from './alert-message.js';
import { buildAssignmentMessage } from './assignment-message.js';
import { buildCodeMessage } from './code-message.js';
import type { OutboundMessage } from './message.types.js';
import { buildOfferMessage } from './offer-message.js';
import { buildOrderMessage } from './order-message.js';
import { buildScheduleMessage } from './schedule-message.js';

/** Composes a delivery's message. It reads no clock, so a retry has the same content and link. */
@Injectable()
export class MessageComposer {
  constructor(
    private readonly links: LinkSigner,
    private readonly settings: Settings,
  ) {}

  async compose(delivery: Delivery, site: Site, to: string): Promise<OutboundMessage> {
    const { content, createdAt } = delivery;
    const url = await this.createLink(delivery, site);
    const context = { site, url, createdAt, from: this.settings.env.DRAGOMAN_MAIL_FROM, to };
    switch (content.type) {
      case 'order':
        return buildOrderMessage(content.data, context);
      case 'offer':
        return buildOfferMessage(content.data, context);
      case 'schedule':
        return buildScheduleMessage(content, context);
      case 'assignment':
        return buildAssignmentMessage(content.data, context);
      case 'code':
        return buildCodeMessage(content.data, await this.links.deriveOneTimeCode(content.data.codeId), context);
      case 'alert':
        return buildAlertBatchMessage([content.data, ...(content.appended ?? [])], context);
    }
  }

  private async createLink(
    { content, siteId, subjectId, recipientId, expiresAt }: Delivery,
    site: Site,
  ): Promise<string> {
    if (content.type === 'alert') {
      const page = content.appended?.length ? 'alerts' : getAlertPage(content.data.key);
      return `${this.settings.publicUrl}/sites/${encodeURIComponent(siteId)}/${page}`;
    }
    // Until noon of the next day, for a session that runs past midnight or a forgotten check-out.
    const dayAfter = toInstant(addDays(content.data.date, 1), '12:00', site.timeZone);
    if (content.type === 'order') {
      return this.links.createUrl('order', { siteId, subjectId }, expiresAt > dayAfter ? expiresAt : dayAfter);
    }
    const { substitute, date } = { substitute: null, ...content.data };
    return this.links.createUrl(
      'interpreter',
      { siteId, subjectId: buildInterpreterLinkSubject(recipientId, date, substitute) },
      dayAfter,
    );
  }
}
