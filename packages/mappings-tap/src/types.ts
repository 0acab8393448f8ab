import type { MessageOptions, SignatureKeys } from '@peac/http-signatures';
import type { Failure } from '@peac/kernel';
import type { NetworkOptions, ReplayStore } from '@peac/protocol';
import type { AgentIdentityAttestation } from '@peac/schema';

export interface TapOptions extends MessageOptions, NetworkOptions {
  /** The agents' keys that you hold. */
  keys?: SignatureKeys;
  /** Where keys may be fetched: the URL of a key set, or an origin that publishes one at its well-known path. */
  issuerAllowlist?: readonly string[];
  /** Records nonces. A signature that has a nonce is refused without one. */
  replayStore?: ReplayStore;
  now?: number;
  /** How far ahead `created` may be, and how far behind `expires`. Default 0 seconds, as the protocol has it. */
  clockSkew?: number;
  /** Also accept the dialect of Visa's sample agent, which is not RFC 9421. */
  visaSample?: boolean;
  /** Also accept signatures tagged `web-bot-auth`. They may last `maxWindow` seconds, by default 24 hours. */
  webBotAuth?: boolean | { maxWindow?: number };
}

/** Who signed a request. By default only its host and path are signed, so this proves no amount or payment. */
export interface TapAgent {
  readonly keyid: string;
  readonly tag: 'agent-browser-auth' | 'agent-payer-auth' | 'web-bot-auth';
  readonly created: number;
  readonly expires: number;
  readonly nonce?: string;
  readonly components: readonly string[];
  /** Whether the body is signed too, through `Content-Digest`. */
  readonly bodyVerified: boolean;
  /** The key set that was fetched. Absent for a key in `keys`. */
  readonly directory?: string;
  /** For a receipt's `attestations`. */
  readonly attestation: AgentIdentityAttestation;
}

export type TapResult = ({ readonly valid: true } & TapAgent) | (Failure & { readonly status: number });
