// The official x402 server sells a report for a tenth of a cent, and the buyer gets a receipt. No money moves.
import { createReceiptView, generateKey, toJwks, verifyLocal } from '@peac/protocol';
import { createX402Hook } from '@peac/rails-x402';
import { HTTPFacilitatorClient, x402ResourceServer } from '@x402/core/server';
import { ExactEvmScheme as ExactBuyer } from '@x402/evm/exact/client';
import { ExactEvmScheme } from '@x402/evm/exact/server';
import { paymentMiddleware } from '@x402/express';
import { wrapFetchWithPayment, x402Client } from '@x402/fetch';
import express from 'express';
import { generatePrivateKey, privateKeyToAccount } from 'viem/accounts';
import { NETWORK, startFacilitator } from './lib/facilitator.js';
import { listen } from './lib/listen.js';

const signingKey = await generateKey();
const [facilitator, shop] = await Promise.all([startFacilitator(), listen()]);

const seller = new x402ResourceServer(new HTTPFacilitatorClient({ url: facilitator.origin }))
  .register(NETWORK, new ExactEvmScheme())
  .onAfterSettle(createX402Hook({ issuer: shop.origin, signingKey, facilitator: facilitator.origin }));
const accepts = { scheme: 'exact', price: '$0.001', network: NETWORK, payTo: `0x${'1'.repeat(40)}` } as const;
const app = express().use(paymentMiddleware({ 'GET /report': { accepts } }, seller));
app.get('/report', (_, response) => void response.send('The report'));
shop.server.on('request', app);

const buyer = new x402Client().register(NETWORK, new ExactBuyer(privateKeyToAccount(generatePrivateKey())));
const response = await wrapFetchWithPayment(fetch, buyer)(`${shop.origin}/report`);
const result = await verifyLocal(response.headers.get('PEAC-Receipt') ?? '', toJwks(signingKey));
if (!result.valid) throw new Error(result.message);
console.log(createReceiptView(result.claims).payment);

facilitator.close();
shop.close();
