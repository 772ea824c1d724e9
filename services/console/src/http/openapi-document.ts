import { type INestApplication, Injectable } from '@nestjs/common';
import type { OpenAPIObject } from '@nestjs/swagger';
import { z } from 'zod';
import { type Access, API_PREFIX, errorBody, PATH_PARAMETERS, ROUTE_GROUPS, type RouteDefinition } from '#api';
import { SESSION_COOKIE } from '../access/session-cookie.js';

type Operation = NonNullable<OpenAPIObject['paths'][string]['get']>;
type Schema = Exclude<NonNullable<NonNullable<OpenAPIObject['components']>['schemas']>[string], { $ref: string }>;

const STAFF_SCHEMES = ['session', 'token'];
const ACCESS: Record<Access, { who: string; schemes: string[] }> = {
  anyone: { who: 'anyone', schemes: [] },
  user: { who: 'a signed-in user', schemes: ['session'] },
  staff: { who: 'coordinator, IT, compliance or administrator', schemes: STAFF_SCHEMES },
  requester: { who: "a unit's link, requester, coordinator or administrator", schemes: [...STAFF_SCHEMES, 'link'] },
  wall: { who: "a wall display's link", schemes: ['link'] },
  coordinator: { who: 'coordinator or administrator', schemes: STAFF_SCHEMES },
  it: { who: 'IT or administrator', schemes: STAFF_SCHEMES },
  compliance: { who: 'compliance or administrator', schemes: STAFF_SCHEMES },
  administrator: { who: 'administrator', schemes: STAFF_SCHEMES },
  interpreter: { who: "an interpreter's link", schemes: ['link'] },
  agency: { who: "an agency's API token, or an order's link", schemes: ['token', 'link'] },
};
const FILE_SCHEMA: Schema = { type: 'string', format: 'binary' };

/** The routes that the application really has, described by the contract. Built when it is first asked for. */
@Injectable()
export class OpenApiDocument {
  private app!: INestApplication;
  private document: Promise<OpenAPIObject> | null = null;

  setApplication(app: INestApplication): void {
    this.app = app;
  }

  get(): Promise<OpenAPIObject> {
    return (this.document ??= this.build());
  }

  private async build(): Promise<OpenAPIObject> {
    const { DocumentBuilder, SwaggerModule } = await import('@nestjs/swagger');
    const createBearerScheme = (description: string) => ({
      type: 'http' as const,
      bearerFormat: undefined,
      description,
    });
    const baseDocument = new DocumentBuilder()
      .setTitle('Dragoman')
      .setVersion('1')
      .addCookieAuth(SESSION_COOKIE, { type: 'apiKey', description: 'Changes also need X-CSRF-Token' }, 'session')
      .addBearerAuth(createBearerScheme('An API token'), 'token')
      .addBearerAuth(createBearerScheme('The last part of a link'), 'link')
      .build();
    const document = SwaggerModule.createDocument(this.app, baseDocument);
    const paths = Object.entries(document.paths).filter(([path]) => path.startsWith(API_PREFIX));
    for (const [path, item] of paths) {
      for (const [method, operation] of Object.entries(item) as [string, Operation][]) {
        const key = `${method.toUpperCase()} ${path.slice(API_PREFIX.length).replace(/\{(\w+)\}/g, ':$1')}`;
        Object.assign(operation, buildOperation(key), {
          operationId: operation.operationId?.replace('Controller', ''),
        });
      }
    }
    const components = { ...document.components, schemas: { Error: toJsonSchema(errorBody, 'output') } };
    return { ...document, paths: Object.fromEntries(paths), components };
  }
}

function buildOperation(key: string): Operation {
  const group = Object.entries<Record<string, RouteDefinition>>(ROUTE_GROUPS).find(([, routes]) => key in routes);
  if (!group) throw new Error(`${key} is not in the contract`);
  const route = group[1][key];
  const { who, schemes } = ACCESS[route.access];
  const content = route.body
    ? toJsonContent(route.changes ? toChangesSchema(route.changes, route.body) : toJsonSchema(route.body, 'input'))
    : route.upload && toFileContent('application/octet-stream');
  return {
    tags: [group[0]],
    summary: route.summary,
    description: `Open to: ${who}.`,
    security: schemes.map((scheme) => ({ [scheme]: [] })),
    parameters: buildParameters(key, route),
    requestBody: content && { required: true, content },
    responses: buildResponses(route),
  };
}

function buildParameters(key: string, { query }: RouteDefinition): Operation['parameters'] {
  const inPath = Object.entries(PATH_PARAMETERS).filter(([name]) => key.split('/').includes(`:${name}`));
  const { properties = {}, required = [] } = query ? toJsonSchema(query, 'input') : {};
  return [
    ...inPath.map(([name, schema]) => ({
      name,
      in: 'path' as const,
      required: true,
      schema: toJsonSchema(schema, 'input'),
    })),
    ...Object.entries(properties).map(([name, schema]) => ({
      name,
      in: 'query' as const,
      required: required.includes(name),
      schema,
    })),
  ];
}

function buildResponses({ response, download, command }: RouteDefinition): Operation['responses'] {
  const content = response
    ? toJsonContent(toJsonSchema(response, 'output'))
    : download
      ? toFileContent(download)
      : undefined;
  return {
    [content ? 200 : 204]: { description: 'Done', content },
    ...(command && { 202: { description: 'Stored, and not yet carried out', content } }),
    default: { description: 'Refused or failed', content: toJsonContent({ $ref: '#/components/schemas/Error' }) },
  };
}

const toJsonContent = (schema: Schema | { $ref: string }) => ({ 'application/json': { schema } });
const toFileContent = (type: string) => ({ [type]: { schema: FILE_SCHEMA } });

function toJsonSchema(schema: z.ZodType, io: 'input' | 'output'): Schema {
  return z.toJSONSchema(schema, {
    target: 'openapi-3.0',
    io,
    // `format` makes the generated `pattern`, which is several lines long, redundant.
    override: ({ jsonSchema }) => void (jsonSchema.format && delete jsonSchema.pattern),
  }) as Schema;
}

/** Describes a partial `record`, in which no key is required or has a default, with the keys of `body` added. */
function toChangesSchema(record: z.ZodType, body: z.ZodType): Schema {
  const { oneOf, ...schema } = JSON.parse(JSON.stringify(toJsonSchema(record, 'input')), (key, value: unknown) =>
    key === 'required' || key === 'default' ? undefined : value,
  ) as Schema;
  const addBodyKeys = (variant: Schema): Schema => ({
    ...variant,
    properties: { ...variant.properties, ...toJsonSchema(body, 'input').properties },
  });
  const description = 'An omitted key keeps its value. Null removes an entry of a map.';
  return { description, ...(oneOf ? { anyOf: (oneOf as Schema[]).map(addBodyKeys) } : addBodyKeys(schema)) };
}
