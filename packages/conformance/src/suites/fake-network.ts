import type { NetworkOptions } from '@peac/protocol';

/** The network as a vector describes it. Nothing real is contacted. */
export interface NetworkDescription {
  /** By URL. Any other URL answers 404. */
  responses?: Record<
    string,
    { status?: number; headers?: Record<string, string>; body?: unknown; fault?: 'reset' | 'hang' }
  >;
  /** By host name. Any other name has a public address. */
  addresses?: Record<string, string[]>;
}

// Only compared with the guard's ranges. The transport below never connects to anything.
const PUBLIC_ADDRESS = '93.184.215.14';

/** A transport and a resolver that play the description, and the list of URLs that were asked of them. */
export function fakeNetwork({
  responses = {},
  addresses = {},
}: NetworkDescription = {}): NetworkOptions & { requested: string[] } {
  const requested: string[] = [];
  const hangs = Object.values(responses).some(({ fault }) => fault === 'hang');
  return {
    requested,
    timeoutMs: hangs ? 50 : undefined,
    resolve: async (hostname) => addresses[hostname] ?? [PUBLIC_ADDRESS],
    async fetch(url) {
      requested.push(url);
      const { status = 200, headers, body, fault } = responses[url] ?? { status: 404 };
      if (fault === 'reset') throw new Error('The connection was reset.');
      if (fault === 'hang') return new Promise(() => {});
      return new Response(typeof body === 'string' ? body : JSON.stringify(body), { status, headers });
    },
  };
}
