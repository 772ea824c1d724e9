import { environmentSchema, VARIABLE_GROUPS } from '#platform';
import { agencySchema, feedSchema, interpreterSchema, siteSettingsSchema } from '#reference';
import { formatCode, formatCodeList, formatPage, formatTable } from './markdown.mjs';
import { formatDefault, listFields } from './schema-fields.mjs';

/** A variable belongs to the first section whose pattern matches its name. */
const VARIABLE_SECTIONS = [
  ['HTTP and MLLP', /HTTP|MLLP|PUBLIC_URL|PROXIES/],
  ['Single sign-on', /OIDC/],
  ['PostgreSQL and Kafka', /^(DATABASE|KAFKA)_/],
  ['Mail, SMS and webhooks', /SMTP|TWILIO|MAIL|WEBHOOK|SETTLE|HEARTBEAT/],
  ['Retention', /RETAIN/],
  ['General', /./],
];

export function renderEnvironmentPage() {
  const defaults = environmentSchema.parse({});
  const sections = Map.groupBy(
    Object.entries(environmentSchema.shape),
    ([name]) => VARIABLE_SECTIONS.find(([, pattern]) => pattern.test(name))[0],
  );
  return formatPage(
    'Environment variables',
    `These are the variables of \`libs/platform/src/settings.schema.ts\`. Any of them can be given as \`NAME_FILE\`, the path
of a file that holds the value. A bad value stops the command with one line that names the variable. \`HTTPS_PROXY\`,
\`NO_PROXY\` and \`NODE_EXTRA_CA_CERTS\` are described under [proxies](../deployment.md#proxies-and-private-certificate-authorities).`,
    [...sections].map(([title, variables]) => [
      `## ${title}`,
      formatTable(
        ['Variable', 'Default', 'Meaning'],
        variables.map(([name, { description = '' }]) => [formatCode(name), formatDefault(defaults[name]), description]),
      ),
    ]),
    '## Variables that must be set together',
    VARIABLE_GROUPS.map((names) => `- ${formatCodeList(names)}`).join('\n'),
  );
}

function formatSchemaTable(schema, expandedPaths) {
  return formatTable(
    ['Key', 'Type', 'Default', 'Meaning'],
    listFields(schema, { expandedPaths }).map(({ path, type, defaultValue, description }) => [
      formatCode(path),
      type,
      formatDefault(defaultValue),
      description,
    ]),
  );
}

export function renderSettingsPage() {
  const expandedPaths = new Map();
  return formatPage(
    'Settings',
    `These are the keys of \`libs/reference/src/schemas\`. Change them in the console, through [the API](../api.md), or with
[a settings file](../site-set-up.md#set-up-from-files); no restart is needed. Times are the site's, as \`HH:MM\`, and amounts are
in dollars. In a key, \`[]\` stands for each item of a list and \`*\` for each entry of a map.`,
    ['## A site', formatSchemaTable(siteSettingsSchema, expandedPaths)],
    ['## An agency', formatSchemaTable(agencySchema, expandedPaths)],
    ['## An interpreter', formatSchemaTable(interpreterSchema, expandedPaths)],
    ['## A feed', formatSchemaTable(feedSchema, expandedPaths)],
  );
}
