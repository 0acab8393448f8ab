export { verifyToolResult } from './client.js';
export { attachReceipt, contextOf, extractReceipt, type ToolCall, withCause, withPurpose } from './meta.js';
export type { McpReceiptOptions } from './recorder.js';
export { withReceipts } from './server.js';
