import { Controller } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { listLanguages } from '#languages';
import { Clock, Settings } from '#platform';
import {
  AgencyRepository,
  type Agency,
  DEFAULT_AGENCY_ID,
  DEFAULT_SITE_ID,
  FeedRepository,
  mergeSiteChanges,
  RosterRepository,
  type Site,
  SiteRepository,
  siteSchema,
  type StoredSite,
} from '#reference';
import { getNextOpenDay } from '#staffing';
import { hasJournalEntries } from '#tables/ingest';
import { readMailRoute } from '#tables/notifier';
import { toLocalDate } from '#time';
import { AuditLog } from '../access/audit-log.js';
import { requireRole, hasRole } from '../access/caller.js';
import { requireAccessSettingsPermission } from '../access/site-requirements.js';
import { ApiError, createFieldError } from '../http/api-error.js';
import { addVersion, requireCurrentVersion } from '../http/record-version.js';
import { validateInput } from '../http/request.reader.js';
import { type RouteCall, Route } from '../http/route-decorator.js';
import { MonthEndService } from '../month-end/month-end-service.js';
import { diffFields, lockReferenceData } from './document-editor.js';

const withoutCreatedAt = ({ createdAt, ...site }: StoredSite): Site => site;
const describeSite = (site: StoredSite) => addVersion(withoutCreatedAt(site));
const flattenSiteFields = ({ name, timeZone, settings }: Site) => ({ name, timeZone, ...settings });

@Controller()
export class SitesController {
  constructor(
    private readonly dataSource: DataSource,
    private readonly settings: Settings,
    private readonly clock: Clock,
    private readonly sites: SiteRepository,
    private readonly roster: RosterRepository,
    private readonly agencies: AgencyRepository,
    private readonly feeds: FeedRepository,
    private readonly audit: AuditLog,
    private readonly monthEnd: MonthEndService,
  ) {}

  @Route('GET /languages')
  languages() {
    return { items: listLanguages() };
  }

  @Route('GET /sites')
  async list({ caller }: RouteCall<'GET /sites'>) {
    return { items: (await this.sites.list()).filter(({ id }) => hasRole(caller, 'staff', id)).map(describeSite) };
  }

  @Route('POST /sites')
  add({ caller, body }: RouteCall<'POST /sites'>) {
    requireRole(caller, 'administrator', null);
    requireAccessSettingsPermission(caller, null, body, this.settings);
    const auditEvent = {
      siteId: body.id,
      action: 'site.add',
      subject: body.id,
      detail: diffFields(null, flattenSiteFields(body)),
    };
    return this.audit.runAudited(caller, auditEvent, async (manager) => {
      await lockReferenceData(manager, body.id);
      if (await this.sites.find(body.id, manager))
        throw new ApiError('conflict', `Another site has the ID ${body.id}.`);
      return describeSite(await this.sites.save(body, manager));
    });
  }

  @Route('GET /sites/:siteId')
  read({ site }: RouteCall<'GET /sites/:siteId'>) {
    return describeSite(site);
  }

  @Route('PUT /sites/:siteId')
  update({ caller, site: { id }, body: { version, ...changes } }: RouteCall<'PUT /sites/:siteId'>) {
    if ('id' in changes && changes.id !== id) throw createFieldError('id', 'The ID cannot be changed.');
    return this.dataSource.transaction(async (manager) => {
      await lockReferenceData(manager, id);
      const before = withoutCreatedAt(await this.sites.get(id, manager));
      const after = validateInput(siteSchema, mergeSiteChanges(before, changes));
      requireCurrentVersion('site', version, before, after);
      requireAccessSettingsPermission(caller, before, after, this.settings);
      // The next start would silently restore the zone from DRAGOMAN_TIMEZONE.
      const fixedZone = id === DEFAULT_SITE_ID ? this.settings.env.DRAGOMAN_TIMEZONE : undefined;
      if (fixedZone && after.timeZone !== fixedZone)
        throw createFieldError(
          'timeZone',
          `The time zone is fixed to ${fixedZone}. Ask IT to change DRAGOMAN_TIMEZONE.`,
        );
      const detail = diffFields(flattenSiteFields(before), flattenSiteFields(after));
      await this.audit.record(caller, { siteId: id, action: 'site.update', subject: id, detail }, manager);
      return describeSite(await this.sites.save(after, manager));
    });
  }

  @Route('GET /sites/:siteId/status')
  async status({ site }: RouteCall<'GET /sites/:siteId/status'>) {
    const { env } = this.settings;
    const now = this.clock.now();
    const today = toLocalDate(now, site.timeZone);
    const hl7 = { host: env.DRAGOMAN_MLLP_HOST, port: env.DRAGOMAN_MLLP_PORT, tls: !!env.DRAGOMAN_MLLP_TLS_CERT };
    const usesMonthEnd = await this.monthEnd.isInUse(site);
    return {
      now,
      today,
      usesMonthEnd,
      nextPlanDate: getNextOpenDay(site, today),
      setUp: await this.readSetUpStatus(site),
      hl7,
    };
  }

  private async readSetUpStatus({ id: siteId, settings: { coordinator, places, vendors } }: Site) {
    const roster = (await this.roster.list(siteId)).filter(({ active }) => active);
    const agencies = await this.agencies.list(siteId);
    const supplyingAgencies = agencies.filter(
      ({ id, rateCard }) =>
        rateCard.length > 0 || roster.some((person) => 'agencyId' in person && person.agencyId === id),
    );
    const hasFallbackEmail = siteId === DEFAULT_SITE_ID && this.settings.env.DRAGOMAN_AGENCY_EMAIL !== undefined;
    const isReachable = ({ id, channel, emails }: Agency) =>
      channel === 'webhook' || emails.length > 0 || (hasFallbackEmail && id === DEFAULT_AGENCY_ID);
    return {
      roster: roster.length > 0,
      feed: (await this.feeds.list(siteId)).length > 0 || (await hasJournalEntries(this.dataSource.manager, siteId)),
      agency: roster.length > 0 ? supplyingAgencies.every(isReachable) : agencies.some(isReachable),
      mail: (await readMailRoute(this.dataSource.manager)).bySmtp,
      locations: places.length > 0,
      vendors: vendors.length > 0,
      recipients: coordinator.emails.length > 0 || coordinator.webhookUrl !== null,
    };
  }
}
