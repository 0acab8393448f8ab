// A merchant answers a completed ACP checkout with a receipt for the order, and the agent checks it.
import { acpReceiptHeaders, extractAcpReceipt, fromAcp } from '@peac/mappings-acp';
import { createReceiptView, generateKey, issue, orThrow, toJwks, verifyLocal } from '@peac/protocol';

const signingKey = await generateKey();
const session = {
  id: 'cs_1',
  status: 'completed',
  currency: 'usd',
  totals: [{ type: 'total', amount: 4300 }],
};
const { jws } = await issue({ iss: 'https://shop.example.com', ...fromAcp(session).claims, signingKey });
const response = Response.json(session, { headers: acpReceiptHeaders(jws) });

const received = orThrow(extractAcpReceipt(response.headers)).jws ?? '';
const { claims } = orThrow(await verifyLocal(received, toJwks(signingKey)));
console.log(createReceiptView(claims).payment); // ordered, which is not paid
