import './receipts/steps.mjs';
import './receipts/claims.mjs';

export { file } from './receipts/suite.mjs';
