import { globSync, readFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { API_PREFIX, ROUTE_GROUPS } from '#api';
import { EVENTS } from '#events';
import { root } from '../sources.mjs';
import { formatCode, formatCodeList, formatPage, formatTable } from './markdown.mjs';
import { listFields } from './schema-fields.mjs';

function describeInput({ query, body, changes, upload }) {
  const listKeys = (schema) => listFields(schema).flatMap(({ path }) => (path.includes('.') ? [] : path));
  const parts = [
    query && `Query: ${formatCodeList(listKeys(query))}.`,
    changes ? 'Body: the keys to change.' : body && `Body: ${formatCodeList(listKeys(body)) || 'JSON'}.`,
    upload && 'Body: a file.',
  ];
  return parts.filter(Boolean).join(' ');
}

export function renderRoutesPage() {
  return formatPage(
    'Routes',
    `These are the routes of \`libs/api/src/routes\`, all under \`${API_PREFIX}\`. A running console serves their full schemas at
\`/api/openapi.json\`. [The API](../api.md) explains the conventions, the errors and the Access column.`,
    Object.entries(ROUTE_GROUPS).map(([title, routes]) => [
      `## ${title}`,
      formatTable(
        ['Route', 'Access', 'Purpose', 'Input'],
        Object.entries(routes).map(([key, route]) => [
          formatCode(key),
          route.access,
          route.summary,
          describeInput(route),
        ]),
      ),
    ]),
  );
}

/** Returns a `{type, service}` for each `@EventPattern` in the source, so that no service has to be loaded. */
function listHandlers() {
  return globSync('services/*/src/**/*.ts', { cwd: root, exclude: ['**/*.spec.ts', '**/testing/**'] }).flatMap((file) =>
    [...readFileSync(join(root, file), 'utf8').matchAll(/@EventPattern\('(.+?)'\)/g)].map(([, type]) => ({
      type,
      service: file.split(sep)[1],
    })),
  );
}

function describeSubject({ key }) {
  const fieldPath = /data\.([\w.]+)/.exec(String(key))?.[1];
  return formatCode(fieldPath ? `data.${fieldPath}` : key());
}

export function renderEventsPage() {
  const handlers = listHandlers();
  const formatServices = (type) =>
    [...new Set(handlers.filter((handler) => handler.type === type).map(({ service }) => service))].sort().join(', ');
  const { event: events, command: commands } = Object.groupBy(Object.entries(EVENTS), ([, { kind }]) => kind);
  return formatPage(
    'Events',
    `These are the event types of \`libs/events/src/schemas\`, with the fields of their \`data\`. [The API](../api.md#events)
describes the envelope, the topics and the order of delivery.`,
    events.map(([type, definition]) => [
      `## ${formatCode(type)}`,
      definition.description,
      `The subject is ${describeSubject(definition)}. It is handled by: ${formatServices(type)}.`,
      formatTable(
        ['Field', 'Type', 'Meaning'],
        listFields(definition.data, { io: 'output' }).map((field) => [
          formatCode(field.path),
          field.type,
          field.description,
        ]),
      ),
    ]),
    '## Commands',
    'A command asks one service for a change. Send it through the REST API, which checks the caller and writes the audit log.',
    formatTable(
      ['Command', 'Service', 'Purpose'],
      commands.map(([type, { description }]) => [formatCode(type), formatServices(type), description]),
    ),
  );
}
