import { attachReceipt, extractReceipt, type ToolCall, verifyToolResult } from '@peac/mappings-mcp';
import type { VerifyOptions } from '@peac/protocol';
import file from '../../../../specs/conformance/mcp.json' with { type: 'json' };
import type { Suite } from '../types.js';

export const suite: Suite = {
  file,
  operations: {
    attach: ({ result, receipt }: { result: object; receipt: string }) => attachReceipt(result, receipt),
    extract: ({ result }: { result: object }) => ({ receipt: extractReceipt(result) ?? null }),
    verify: ({ call, result, ...options }: { call: ToolCall; result: object } & VerifyOptions) =>
      verifyToolResult(call, result, options),
  },
};
