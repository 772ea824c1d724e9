import { InputError } from '#input';

const LOOPBACK_HOSTS = 'localhost,127.0.0.1,[::1]';

/** Routes outgoing HTTP through `HTTPS_PROXY` and `HTTP_PROXY`, except to loopback and the hosts in `NO_PROXY`. */
export function configureProxy(variables: NodeJS.ProcessEnv): void {
  const readVariable = (name: string) => (variables[name.toLowerCase()] || variables[name])?.trim() ?? '';
  const readProxyUrl = (name: string) => {
    const value = readVariable(name);
    if (!value) return undefined;
    // curl accepts `host:port`, so existing environments use that form.
    const url = value.includes('://') ? value : `http://${value}`;
    if (!URL.canParse(url)) throw new InputError(`${name} must be a URL, such as http://proxy.example.org:3128`);
    return url;
  };
  const excludedHosts = readVariable('NO_PROXY');
  if (excludedHosts === '*') return;
  const proxies = { HTTP_PROXY: readProxyUrl('HTTP_PROXY'), HTTPS_PROXY: readProxyUrl('HTTPS_PROXY') };
  if (!proxies.HTTP_PROXY && !proxies.HTTPS_PROXY) return;
  // An `import` of the module would load the fetch client in every command.
  process.getBuiltinModule('node:http').setGlobalProxyFromEnv({
    ...proxies,
    NO_PROXY: [LOOPBACK_HOSTS, excludedHosts].filter(Boolean).join(),
  });
}
