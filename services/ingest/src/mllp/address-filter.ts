import { BlockList, isIP } from 'node:net';
import { InputError } from '#input';

/** Returns a predicate for the addresses and CIDR ranges in `allowed`. An empty list allows every address. */
export function createAddressFilter(allowed: string[]): (address: string | undefined) => boolean {
  const list = new BlockList();
  for (const [index, entry] of allowed.entries()) {
    const [, address = '', prefix] = /^([^/]+)(?:\/(\d{1,3}))?$/.exec(entry) ?? [];
    const bits = isIP(address) === 6 ? 128 : 32;
    if (isIP(address) === 0 || Number(prefix) > bits) {
      throw new InputError(`DRAGOMAN_MLLP_ALLOW: entry ${index + 1} must be an IP address or a range, as 10.2.0.0/16`);
    }
    list.addSubnet(address, prefix ? Number(prefix) : bits, getAddressFamily(address));
  }
  return (address) => allowed.length === 0 || (address !== undefined && list.check(address, getAddressFamily(address)));
}

function getAddressFamily(address: string): 'ipv4' | 'ipv6' {
  return isIP(address) === 6 ? 'ipv6' : 'ipv4';
}
