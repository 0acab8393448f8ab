export {
  computeDigest,
  type Digest,
  generateKey,
  generateKeypair,
  type Jwk,
  type Jwks,
  type KeySource,
  loadJwks,
  loadKey,
  type Signer,
  type SigningKey,
  toJwks,
  verifyDigest,
} from '@peac/crypto';
export {
  type ErrorCode,
  type Failure,
  PeacError,
  type Problem,
  type Result,
  toProblem,
  type Warning,
  type Wire,
} from '@peac/kernel';
export {
  createReceiptView,
  type ReceiptClaims,
  type ReceiptView,
  type Wire01Claims,
  type Wire02Claims,
} from '@peac/schema';
export {
  type Capture,
  type CaptureCallOptions,
  type CapturedPayload,
  type CaptureEnding,
  type CaptureOptions,
  captureInteraction,
  startInteraction,
} from './capture.js';
export {
  type FetchedDocument,
  type GuardedFetchOptions,
  guardedFetch,
  type NetworkOptions,
} from './discovery/guarded-fetch.js';
export { createIssuerDocument, type IssuerDocument } from './discovery/issuer-keys.js';
export type { FoundReceipt } from './extract/containers.js';
export { extractReceipts, streamReceipts } from './extract/extract.js';
export { issue } from './issue/issue.js';
export {
  createProducer,
  type Producer,
  type ProducerOptions,
  type ReceiptContext,
  type ReceiptLog,
} from './issue/producer.js';
export type { ClaimsInput, IssuedReceipt, IssueOptions } from './issue/types.js';
export { createMemoryReplayStore, type ReplayStore, useOnce } from './replay.js';
export type { Telemetry, TelemetryEvent } from './telemetry.js';
export { createCarrier, validateCarrier } from './transport/carrier.js';
export {
  fetchPointedReceipt,
  formatReceiptPointer,
  type HttpTransport,
  type ReceiptPointer,
  readHttpTransport,
} from './transport/http.js';
export { decodeReceipt, receiptRef } from './verify/decode.js';
export { createReport, type VerificationReport } from './verify/report.js';
export type {
  RefusedReceipt,
  VerifiedReceipt,
  VerifyLocalOptions,
  VerifyResult,
  VerifyStep,
} from './verify/types.js';
export { type VerifyOptions, verify } from './verify/verify.js';
export { verifyLocal } from './verify/verify-local.js';
