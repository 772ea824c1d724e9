import { randomUUID } from 'node:crypto';
import type { NestExpressApplication } from '@nestjs/platform-express';
import cookieParser from 'cookie-parser';
import type { RequestHandler } from 'express';
import { rateLimit } from 'express-rate-limit';
import helmet from 'helmet';
import { InputError } from '#input';
import { Log, Metrics, Settings, withCorrelation } from '#platform';
import { PAGES_DIRECTORY } from '../pages/pages.controller.js';
import { ApiError } from './api-error.js';
import { OpenApiDocument } from './openapi-document.js';

export const MAX_REQUESTS_PER_MINUTE = 3000;

export function configureHttp(app: NestExpressApplication): void {
  const settings = app.get(Settings);
  configureTrustedProxies(app, settings.env.DRAGOMAN_TRUSTED_PROXIES);
  app.set('etag', false);
  app.use(createRequestObserver(app.get(Log), app.get(Metrics)), createSecurityHeaders(settings));
  app.useStaticAssets(PAGES_DIRECTORY, {
    index: false,
    redirect: false,
    // The bundler puts a hash of the content in these names.
    setHeaders: (response: { set(name: string, value: string): void }, path: string) =>
      response.set('Cache-Control', /[\\/]assets[\\/][^\\/]+$/.test(path) ? 'max-age=31536000, immutable' : 'no-cache'),
  });
  app.use(createRateLimiter(), cookieParser());
  app.get(OpenApiDocument).setApplication(app);
}

function configureTrustedProxies(app: NestExpressApplication, proxies: string[]): void {
  try {
    app.set('trust proxy', proxies);
  } catch {
    throw new InputError('DRAGOMAN_TRUSTED_PROXIES must be IP addresses or ranges, as 10.0.0.0/8');
  }
}

/** Logs the route's pattern and never the URL, which may contain a token. */
function createRequestObserver(log: Log, metrics: Metrics): RequestHandler {
  const requests = metrics.getCounter('http_requests_total', 'Requests to the console', ['route', 'status']);
  const duration = metrics.getHistogram('http_request_seconds', 'Time to answer a request to the console');
  return (request, response, next) => {
    const id = randomUUID();
    const stopTimer = duration.startTimer();
    response.set({ 'X-Correlation-Id': id, 'Cache-Control': 'no-store' });
    response.on('finish', () => {
      const fields = { route: (response.locals.route as string | undefined) ?? 'other', status: response.statusCode };
      requests.inc(fields);
      const milliseconds = Math.round(stopTimer() * 1000);
      const level = request.method === 'GET' || fields.status === 429 ? 'debug' : 'info';
      withCorrelation(id, () => log[level]('request', { ...fields, milliseconds }));
    });
    withCorrelation(id, next);
  };
}

function createSecurityHeaders(settings: Settings): RequestHandler {
  return helmet({
    // The default policy would upgrade requests to https, and so break plain http on loopback.
    contentSecurityPolicy: {
      useDefaults: false,
      directives: {
        defaultSrc: ["'self'"],
        imgSrc: ["'self'", 'data:'],
        objectSrc: ["'none'"],
        baseUri: ["'none'"],
        formAction: ["'self'"],
        frameAncestors: ["'none'"],
      },
    },
    strictTransportSecurity: /^https:/i.test(settings.publicUrl) && { includeSubDomains: false },
    xFrameOptions: { action: 'deny' },
  });
}

function createRateLimiter(): RequestHandler {
  return rateLimit({
    windowMs: 60_000,
    limit: MAX_REQUESTS_PER_MINUTE,
    standardHeaders: 'draft-7',
    legacyHeaders: false,
    validate: false,
    handler: (_request, _response, next) =>
      next(
        new ApiError('rate-limited', `More than ${MAX_REQUESTS_PER_MINUTE} requests a minute came from this address.`),
      ),
  });
}
