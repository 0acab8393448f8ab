export { type AttachOptions, attachPeacRef } from './attach.js';
export type { PrivacyMode, TelemetryField } from './privacy.js';
export { createOtelProvider, type OtelProviderOptions } from './provider.js';
