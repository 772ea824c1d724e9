import { InputError } from '#input';
import { SERVICE_NAMES, type ServiceName } from '#platform';
import { type Runtime, withRuntime } from '../host/runtime.js';
import { ServiceHost } from '../host/service-host.js';
import { waitForStopSignal } from './stop-signal.js';

export async function serve(requested: string[]): Promise<void> {
  const names = requested.length > 0 ? requested.map(parseServiceName) : SERVICE_NAMES;
  const stopping = waitForStopSignal();
  await withRuntime(
    async (runtime) => {
      const host = await ServiceHost.start(runtime, names, { serving: true });
      const { settings, log } = runtime;
      const transport = settings.env.KAFKA_BROKERS ? 'kafka' : 'embedded';
      log.info('serving', { services: names, transport, httpPort: settings.httpPort });
      if (names.includes('console')) await printFirstAdministratorLink(runtime);
      await stopping;
      log.info('draining');
      await host.stop();
    },
    { logLevel: 'info' },
  );
}

/** Not through the log, which is shipped elsewhere and must hold no credential. */
async function printFirstAdministratorLink(runtime: Runtime): Promise<void> {
  const { createFirstAdministratorLink } = await import('#services/console');
  const link = await createFirstAdministratorLink(runtime).catch(() => null);
  if (link) console.log(`No users yet. Create the first administrator (the link works once, within a day):\n${link}`);
}

function parseServiceName(name: string): ServiceName {
  const service = SERVICE_NAMES.find((candidate) => candidate === name);
  if (!service)
    throw new InputError(`there is no service ${JSON.stringify(name)}; choose from ${SERVICE_NAMES.join(', ')}`);
  return service;
}
