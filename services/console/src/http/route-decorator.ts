import { createParamDecorator, HttpCode, RequestMapping, RequestMethod, SetMetadata } from '@nestjs/common';
import type { Request, Response } from 'express';
import type { z } from 'zod';
import {
  API_PREFIX,
  type RouteParams,
  type RouteDefinition,
  type RouteKey,
  ROUTES,
  type Routes,
  type RouteSchema,
} from '#api';
import type { StoredSite } from '#reference';
import type { Caller } from '../access/caller.js';

export const ROUTE_KEY = Symbol('route');
export const OUTSIDE_API = Symbol('outside the API');

/** A request that has passed the guard and the contract's schemas. */
export interface RouteCall<Key extends RouteKey> {
  params: RouteParams<Key>;
  query: z.output<RouteSchema<Key, 'query'>>;
  body: Routes[Key] extends { upload: true } ? Buffer : z.output<RouteSchema<Key, 'body'>>;
  caller: Caller;
  site: Key extends `${string}:siteId${string}` ? StoredSite : undefined;
  request: Request;
  response: Response;
}

export interface Download {
  fileName: string;
  content: string | Buffer | AsyncIterable<string>;
}

export type RouteReply<Key extends RouteKey> = Routes[Key] extends { download: string }
  ? Download
  : z.input<RouteSchema<Key, 'response'>>;

const ValidatedCall = createParamDecorator(
  (_data, context): unknown => context.switchToHttp().getResponse<Response>().locals.call,
);

/** Binds a method to a route of the contract, which decides its access, validation and documentation. */
export function Route<Key extends RouteKey>(key: Key) {
  const [method, path] = key.split(' ');
  const { response, download }: RouteDefinition = ROUTES[key];
  return <Handler extends (call: RouteCall<Key>) => RouteReply<Key> | Promise<RouteReply<Key>>>(
    target: object,
    property: string,
    descriptor: TypedPropertyDescriptor<Handler>,
  ): void => {
    const mapping = { path: API_PREFIX + path, method: RequestMethod[method as keyof typeof RequestMethod] };
    RequestMapping(mapping)(target, property, descriptor);
    HttpCode(response || download ? 200 : 204)(target, property, descriptor);
    SetMetadata(ROUTE_KEY, key)(target, property, descriptor);
    ValidatedCall()(target, property, 0);
  };
}

/** Marks as public a controller that serves no `/api/v1` route. The guard refuses any handler with neither this nor `Route`. */
export const OutsideApi = () => SetMetadata(OUTSIDE_API, true);
