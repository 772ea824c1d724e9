import type { ServiceDefinition } from '#platform';
import { ConsoleModule } from './console.module.js';
import { configureHttp } from './http/http-setup.js';

export * from './cli.js';
export { IdentityProvider } from './access/identity-provider.js';

export const service: ServiceDefinition = { module: ConsoleModule, configureHttp };
