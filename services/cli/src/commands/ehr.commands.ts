import { type Command, Option } from 'commander';
import type { KeySetOptions } from '../ehr/key-set.js';

export function registerEhrCommands(program: Command): void {
  program
    .command('jwks')
    .description("print the JWK Set that a FHIR server needs to accept a feed's SMART sign-in")
    .option('--site <id>', 'the site', 'main')
    .option('--feed <id>', 'the feed, if the site has several that use SMART')
    .addOption(new Option('--key <file>', 'a PEM or JWK key to print instead; needs no database').conflicts('feed'))
    .option('--key-id <id>', 'the id of that key')
    .action(async (options: KeySetOptions) => (await import('../ehr/key-set.js')).printKeySet(options));
}
