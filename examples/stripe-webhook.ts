// An Express route turns Stripe's webhooks into receipts. Stripe's SDK signs a test delivery; nothing leaves this machine.
import { generateKey, issue } from '@peac/protocol';
import { fromStripe, verifyStripeWebhook } from '@peac/rails-stripe';
import express from 'express';
import Stripe from 'stripe';
import { listen } from './lib/listen.js';

const secret = 'whsec_example';
const signingKey = await generateKey();

const app = express().post(
  '/stripe',
  express.raw({ type: 'application/json' }),
  async (request, response) => {
    const webhook = verifyStripeWebhook(request.body, request.headers['stripe-signature'], { secret });
    if (!webhook.valid) return void response.status(400).send(webhook.code);
    const { status, claims, reason } = fromStripe(webhook.event);
    if (claims)
      console.log(status, (await issue({ iss: 'https://shop.example.com', ...claims, signingKey })).claims);
    else console.log(status, reason);
    response.sendStatus(204);
  },
);

const { server, origin, close } = await listen();
server.on('request', app);
const intent = {
  object: 'payment_intent',
  id: 'pi_1',
  status: 'succeeded',
  amount_received: 1250,
  currency: 'usd',
  livemode: false,
};
const payload = JSON.stringify({
  object: 'event',
  id: 'evt_1',
  type: 'payment_intent.succeeded',
  data: { object: intent },
});
const headers = {
  'content-type': 'application/json',
  'stripe-signature': Stripe.webhooks.generateTestHeaderString({ payload, secret }),
};
const { ok } = await fetch(`${origin}/stripe`, { method: 'POST', headers, body: payload });
process.exitCode = ok ? 0 : 1;
close();
