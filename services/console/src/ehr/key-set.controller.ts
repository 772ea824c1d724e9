import { Controller, Get, Param, Res } from '@nestjs/common';
import type { Response } from 'express';
import { FhirError, listPublicJwks } from '#fhir';
import { Log, Settings } from '#platform';
import { FeedRepository } from '#reference';
import { ApiError, requireFound } from '../http/api-error.js';
import { OutsideApi } from '../http/route-decorator.js';

const CACHE_SECONDS = 300;

/** Serves the public JWK Set with which a FHIR server verifies a feed's client assertion. */
@OutsideApi()
@Controller()
export class KeySetController {
  constructor(
    private readonly feeds: FeedRepository,
    private readonly settings: Settings,
    private readonly log: Log,
  ) {}

  @Get('jwks/:siteId/:feedId.json')
  async serveKeySet(@Param('siteId') siteId: string, @Param('feedId') feedId: string, @Res() response: Response) {
    const feeds = await this.feeds.listForAllSites();
    const auth = feeds.find((feed) => feed.siteId === siteId && feed.id === feedId)?.fhir?.auth;
    const smart = requireFound(auth?.type === 'smart' ? auth : null, 'key set');
    try {
      const keys = listPublicJwks(smart, this.settings);
      response.set('Cache-Control', `max-age=${CACHE_SECONDS}`).json({ keys });
    } catch (error) {
      if (!(error instanceof FhirError)) throw error;
      // A FHIR server would cache an incomplete key set, but it retries after an error.
      this.log.error('a JWK Set cannot be served', { siteId, feedId, error });
      throw new ApiError('unavailable', 'A key cannot be read. The log says why.');
    }
  }
}
