import { Controller } from '@nestjs/common';
import { type Feed, FeedRepository, SiteRepository, feedSchema } from '#reference';
import { type Caller, hasRole } from '../access/caller.js';
import { ApiError } from '../http/api-error.js';
import { addVersion } from '../http/record-version.js';
import { type RouteCall, Route } from '../http/route-decorator.js';
import { FeedMonitor } from '../monitoring/feed-monitor.js';
import { DocumentEditor, type DocumentKind } from './document-editor.js';

/** Serializes the fields that determine which messages a feed receives, and which server receives its secrets. */
const serializeFeedSource = (feed: Feed | null) =>
  feed &&
  JSON.stringify([feed.kind, feed.enabled, feed.route, feed.fhir?.baseUrl, feed.fhir?.auth, feed.writeBack ?? null]);

@Controller()
export class FeedsController {
  constructor(
    private readonly feeds: FeedRepository,
    private readonly sites: SiteRepository,
    private readonly editor: DocumentEditor,
    private readonly monitor: FeedMonitor,
  ) {}

  @Route('GET /sites/:siteId/feeds')
  async list({ site }: RouteCall<'GET /sites/:siteId/feeds'>) {
    return { items: (await this.monitor.listFeedDocuments(site.id)).map(addVersion) };
  }

  @Route('POST /sites/:siteId/feeds')
  add(call: RouteCall<'POST /sites/:siteId/feeds'>) {
    return this.editor.add(this.createDocumentKind(call.caller), call, call.body);
  }

  @Route('PUT /sites/:siteId/feeds/:feedId')
  update(call: RouteCall<'PUT /sites/:siteId/feeds/:feedId'>) {
    // The default feed has no row until it is first changed.
    const store: DocumentKind<Feed>['store'] = {
      list: (siteId, manager) => this.monitor.listFeedDocuments(siteId, manager),
      save: (siteId, feeds, manager) => this.feeds.save(siteId, feeds, manager),
      remove: (siteId, id, manager) => this.feeds.remove(siteId, id, manager),
    };
    return this.editor.update({ ...this.createDocumentKind(call.caller), store }, call, call.params.feedId, call.body);
  }

  @Route('DELETE /sites/:siteId/feeds/:feedId')
  remove(call: RouteCall<'DELETE /sites/:siteId/feeds/:feedId'>) {
    return this.editor.remove(this.createDocumentKind(call.caller), call, call.params.feedId);
  }

  /** Ports, senders and secrets are shared by all sites, so one site's IT could otherwise receive another site's messages. */
  private createDocumentKind(caller: Caller): DocumentKind<Feed> {
    return {
      noun: 'feed',
      schema: feedSchema,
      store: this.feeds,
      check: async ({ before, after }, manager) => {
        if (serializeFeedSource(before) === serializeFeedSource(after)) return;
        if ((await this.sites.list(manager)).every(({ id }) => hasRole(caller, 'it', id))) return;
        throw new ApiError('forbidden', "Changing where a feed's messages come from needs the IT role for every site.");
      },
    };
  }
}
