import { PeacError, quote } from '@peac/kernel';

const blocked = (url: URL, why: string): PeacError =>
  new PeacError('E_FETCH_BLOCKED', `${quote(`${url.protocol}//${url.host}`)} is not fetched: ${why}.`);

// The URL parser has already turned every spelling of an IPv4 address (hex, octal, one number) into this one.
const LITERAL = /^(?:\d+\.\d+\.\d+\.\d+|\[.*\])$/;
const LOOPBACK = /^(?:(?:.+\.)?localhost\.?|127\.\d+\.\d+\.\d+|\[::1\])$/;

/** The address in a URL whose host is one. */
export const literalAddress = ({ hostname }: URL): string | undefined =>
  LITERAL.test(hostname) ? hostname.replace(/[[\]]/g, '') : undefined;

export function checkUrl(url: URL, allowLoopback: boolean): void {
  if (url.username || url.password) throw blocked(url, 'the URL holds credentials');
  if (LOOPBACK.test(url.hostname)) {
    if (!allowLoopback) throw blocked(url, 'it is this machine. For development, set allowLoopback');
    if (url.protocol === 'http:' || url.protocol === 'https:') return;
  }
  if (url.protocol !== 'https:') throw blocked(url, 'only https is allowed');
  if (literalAddress(url)) throw blocked(url, 'the host must be a name, not an IP address');
}

/** Every address must pass, since the connection may take any of them. */
export async function checkAddresses(url: URL, addresses: string[], allowLoopback: boolean): Promise<void> {
  const { default: ipaddr } = await import('ipaddr.js');
  if (addresses.length === 0) throw new PeacError('E_FETCH_FAILED', `${quote(url.hostname)} has no address.`);
  for (const address of addresses) {
    // `process` unwraps IPv4 within IPv6. The other wrappings (NAT64, 6to4, Teredo) have ranges of their own.
    const parsed = ipaddr.isValid(address) ? ipaddr.process(address) : undefined;
    const range = parsed?.range();
    // ipaddr.js calls all that it does not know "unicast"; public IPv6 is only 2000::/3.
    const isPublic =
      range === 'unicast' && (parsed?.kind() === 'ipv4' || parsed?.match(ipaddr.parseCIDR('2000::/3')));
    if (range === 'loopback' ? !allowLoopback : !isPublic || url.protocol !== 'https:') {
      throw blocked(url, 'it resolves to an address that is not public');
    }
  }
}
