// Makes Node load the TypeScript sources in place of dist/. Its own type stripping rejects decorators, so swc compiles.
import { existsSync } from 'node:fs';
import { registerHooks } from 'node:module';
import { fileURLToPath } from 'node:url';
import { transformFileSync } from '@swc/core';
import { swcOptions } from '../../scripts/swc-options.mjs';

const rootUrl = new URL('../../', import.meta.url);
const isProjectUrl = (url) =>
  url?.startsWith(rootUrl.href) && !/^(node_modules|dist)\//.test(url.slice(rootUrl.href.length));

process.setSourceMapsEnabled(true);
registerHooks({
  resolve(specifier, context, nextResolve) {
    if (!isProjectUrl(context.parentURL)) return nextResolve(specifier, context);
    // Server files import `./name.js`, and the pages' files `./name`.
    const sourceSpecifier = specifier.replace(/(\.js)?$/, '.ts');
    const isSource = specifier.startsWith('.') && existsSync(new URL(sourceSpecifier, context.parentURL));
    const conditions = ['dragoman-source', ...context.conditions];
    return nextResolve(isSource ? sourceSpecifier : specifier, { ...context, conditions });
  },
  load(url, context, nextLoad) {
    if (!isProjectUrl(url) || !/\.ts(\?|$)/.test(url)) return nextLoad(url, context);
    const { code } = transformFileSync(fileURLToPath(url), { ...swcOptions, sourceMaps: 'inline' });
    return { format: 'module', source: code, shortCircuit: true };
  },
});
