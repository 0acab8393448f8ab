import {
  createSignatureBase,
  type HttpMessage,
  readMessage,
  type VerifySignatureOptions,
  verifyContentDigest,
  verifyHttpSignature,
} from '@peac/http-signatures';
import file from '../../../../specs/conformance/http-signatures.json' with { type: 'json' };
import type { Suite } from '../types.js';

export const suite: Suite = {
  file,
  operations: {
    base: async ({ message, input }: { message: HttpMessage; input: string }) => ({
      base: createSignatureBase(await readMessage(message), input),
    }),
    'verify-message': ({ message, ...options }: { message: HttpMessage } & VerifySignatureOptions) =>
      verifyHttpSignature(message, options),
    'content-digest': ({ body, header }: { body: string; header: string }) =>
      verifyContentDigest(body, header),
  },
};
