export { type Evidence, type EvidenceFile, embedEvidence } from './embed.js';
