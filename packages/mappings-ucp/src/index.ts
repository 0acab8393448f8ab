export { type UcpEvidence, verifyUcpEvidence } from './evidence.js';
export { fromUcp, type UcpOptions } from './from-ucp.js';
export type { UcpDelivery } from './signatures.js';
export { type UcpWebhookOptions, verifyUcpWebhook } from './webhook.js';
