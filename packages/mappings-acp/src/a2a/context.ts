import { type CrossChainRef, passOnCause, readCrossChainRef } from '@peac/chain';
import { parseTraceparent } from '@peac/kernel';
import { extensionOf, objectOr, withExtension } from './carriers.js';

/** A copy of a message whose answer will cite this receipt from your ledger as its cause, in the same trace. */
export function withA2aCause<Message extends object>(
  message: Message,
  receipt: string | { readonly jws: string },
): Message {
  const { ref, traceparent } = passOnCause(receipt);
  return withExtension(message, {
    meta: { ...objectOr(extensionOf(message).meta), traceparent, cross_chain_ref: ref },
  });
}

/** The trace and cause that came with a message, to give to `ledger.append`. What is malformed is ignored. */
export function a2aContextOf(message: unknown): { traceparent?: string; causedBy?: CrossChainRef } {
  const { traceparent, cross_chain_ref: cause } = objectOr(extensionOf(message).meta);
  return {
    traceparent: parseTraceparent(traceparent) && (traceparent as string),
    causedBy: readCrossChainRef(cause),
  };
}
