import { Injectable } from '@nestjs/common';
import { Settings } from '#platform';
import {
  AgencyRepository,
  DEFAULT_AGENCY_ID,
  DEFAULT_SITE_ID,
  getAlertContacts,
  type Hours,
  RosterRepository,
  type Site,
} from '#reference';
import type { DeliveryChannel, Delivery } from '#tables/notifier';
import type { DeliveryRoute } from '../channels/channel.types.js';

/** Precedes an on-call phone number in `recipientId`. */
export const SMS_RECIPIENT_PREFIX = 'sms:';
const DEFAULT_WEBHOOK_SECRET_NAME = 'DRAGOMAN_WEBHOOK_SECRET';

interface Contact {
  name: string;
  channel: DeliveryChannel;
  emails: string[];
  phone?: string | null;
  webhookUrl?: string | null;
  webhookSecretName?: string | null;
  quietHours?: Hours | null;
}

export interface Recipient {
  name: string;
  /** In order of preference. If empty, `remedy` describes the missing configuration. */
  routes: DeliveryRoute[];
  remedy: string;
  quietHours: Hours | null;
}

/** `DRAGOMAN_AGENCY_EMAIL` applies only to the default agency of the default site. */
export function usesDefaultAgencyEmail(siteId: string, agencyId: string): boolean {
  return siteId === DEFAULT_SITE_ID && agencyId === DEFAULT_AGENCY_ID;
}

/** Resolves a delivery's recipient to its current addresses. */
@Injectable()
export class AddressBook {
  constructor(
    private readonly settings: Settings,
    private readonly roster: RosterRepository,
    private readonly agencies: AgencyRepository,
  ) {}

  async find(delivery: Delivery, site: Site): Promise<Recipient> {
    const contact = await this.findContact(delivery, site);
    const preferred = this.getPreferredRoute(contact);
    const routes = preferred ? [preferred] : [];
    const addresses = [...new Set(contact.emails)];
    if (this.settings.env.SMTP_URL) {
      if (addresses.length > 0) routes.push({ channel: 'email', addresses });
    } else if (contact.channel === 'email' || (contact.channel === 'sms' && !preferred)) {
      // Writing a file notifies nobody, so it is never the fallback for a failed webhook or SMS.
      routes.push({
        channel: 'email',
        addresses: addresses.length > 0 ? addresses : [buildPlaceholderAddress(delivery)],
      });
    }
    return {
      name: contact.name,
      routes,
      remedy: describeRemedy(contact, delivery),
      quietHours: contact.quietHours ?? null,
    };
  }

  private getPreferredRoute({ channel, phone, webhookUrl: url, webhookSecretName }: Contact): DeliveryRoute | null {
    if (channel === 'sms' && phone && this.settings.env.TWILIO_ACCOUNT_SID) return { channel, phone };
    if (channel !== 'webhook' || !url) return null;
    const secret = this.settings.getSecret(webhookSecretName ?? DEFAULT_WEBHOOK_SECRET_NAME);
    return secret ? { channel, url, secret } : null;
  }

  private async findContact({ content, recipientId: id }: Delivery, site: Site): Promise<Contact> {
    const unknownContact: Contact = { name: id, channel: 'email', emails: [] };
    if (content.type === 'alert') {
      const { emails, webhookUrl } = getAlertContacts(site, content.data.audience);
      const name = content.data.audience === 'it' ? 'the IT team' : 'the coordinator';
      if (id.startsWith(SMS_RECIPIENT_PREFIX)) {
        const phone = id.slice(SMS_RECIPIENT_PREFIX.length);
        return { name: `the on-call number ${phone}`, channel: 'sms', emails: [], phone };
      }
      return id === 'webhook' ? { name, channel: id, emails: [], webhookUrl } : { name, channel: 'email', emails };
    }
    if (content.type === 'order') {
      const agency = (await this.agencies.find(site.id, id)) ?? unknownContact;
      const fallbackEmail = usesDefaultAgencyEmail(site.id, id) && this.settings.env.DRAGOMAN_AGENCY_EMAIL;
      return agency.emails.length === 0 && fallbackEmail ? { ...agency, emails: [fallbackEmail] } : agency;
    }
    const { substitute } = { substitute: null, ...content.data };
    const person = substitute
      ? { ...substitute, channel: substitute.email ? ('email' as const) : ('sms' as const) }
      : await this.roster.find(site.id, id);
    if (!person) return unknownContact;
    // The link was emailed, so an SMS code verifies a second channel.
    const isSentBySms = content.type === 'code' && person.phone && this.settings.env.TWILIO_ACCOUNT_SID;
    return { ...person, channel: isSentBySms ? 'sms' : person.channel, emails: person.email ? [person.email] : [] };
  }
}

/** `.invalid` can never be delivered (RFC 2606). */
function buildPlaceholderAddress({ recipientKind, recipientId }: Delivery): string {
  const isPerson = recipientKind === 'interpreter' || recipientKind === 'agency';
  const name = isPerson ? recipientId.replace(/[^a-z\d]+/gi, '-').replace(/^-|-$/g, '') : '';
  return `${name || recipientKind}@no-address.invalid`;
}

function describeRemedy(
  { name, channel, phone, webhookSecretName }: Contact,
  { siteId, recipientKind, recipientId }: Delivery,
) {
  if (channel === 'webhook')
    return `set ${webhookSecretName ?? DEFAULT_WEBHOOK_SECRET_NAME} to sign the webhook of ${name}`;
  if (recipientId.startsWith(SMS_RECIPIENT_PREFIX)) return 'set the TWILIO_ variables';
  if (channel === 'sms' && phone) return `set the TWILIO_ variables, or give ${name} an email address`;
  const hasFallbackEmail = recipientKind === 'agency' && usesDefaultAgencyEmail(siteId, recipientId);
  return `give ${name} an email address in the console${hasFallbackEmail ? ', or set DRAGOMAN_AGENCY_EMAIL' : ''}`;
}
