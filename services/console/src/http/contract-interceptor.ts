import { Readable } from 'node:stream';
import {
  type CallHandler,
  type ExecutionContext,
  Injectable,
  type NestInterceptor,
  StreamableFile,
} from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import type { Request, Response } from 'express';
import { map, type Observable } from 'rxjs';
import { type CommandResult, type RouteDefinition, type RouteKey, ROUTES } from '#api';
import { Log } from '#platform';
import { readBody, readParams, readQuery } from './request.reader.js';
import { type Download, ROUTE_KEY } from './route-decorator.js';

/** Validates the request and the response against the contract, and strips response fields that it does not declare. */
@Injectable()
export class ContractInterceptor implements NestInterceptor {
  constructor(
    private readonly reflector: Reflector,
    private readonly log: Log,
  ) {}

  async intercept(context: ExecutionContext, next: CallHandler<unknown>): Promise<Observable<unknown>> {
    const key = this.reflector.get<RouteKey | undefined>(ROUTE_KEY, context.getHandler());
    if (!key) return next.handle();
    const route: RouteDefinition = ROUTES[key];
    const request = context.switchToHttp().getRequest<Request>();
    const response = context.switchToHttp().getResponse<Response>();
    const parts = {
      params: readParams(request),
      query: readQuery(request, route),
      body: await readBody(request, route),
    };
    response.locals.call = { ...response.locals, ...parts, request, response };
    return next.handle().pipe(map((reply) => serializeReply(route, reply, response, this.log)));
  }
}

function serializeReply(route: RouteDefinition, reply: unknown, response: Response, log: Log): unknown {
  if (route.download) {
    const { fileName, content } = reply as Download;
    response.attachment(fileName).type(route.download);
    if (typeof content === 'string' || Buffer.isBuffer(content)) return new StreamableFile(Buffer.from(content));
    // The default handler ends the response normally, so a truncated file would look complete.
    return new StreamableFile(Readable.from(content, { objectMode: false })).setErrorHandler((error) => {
      log.error('download failed', { error });
      response.destroy();
    });
  }
  if (route.command && (reply as CommandResult).status === 'pending') response.status(202);
  return route.response?.parse(reply);
}
