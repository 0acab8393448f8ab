export {
  A2A_EXTENSION_URI,
  attachA2aReceipt,
  declareA2aExtension,
  extractA2aReceipts,
} from './a2a/carriers.js';
export { a2aContextOf, withA2aCause } from './a2a/context.js';
export {
  type A2aExchange,
  type A2aRecorderOptions,
  createA2aRecorder,
  verifyA2aReply,
} from './a2a/exchange.js';
export { type AcpOptions, fromAcp } from './commerce/from-acp.js';
export { acpReceiptHeaders, extractAcpReceipt } from './commerce/header.js';
export { type AcpWebhookOptions, verifyAcpWebhook } from './commerce/webhook.js';
