import { createServer } from 'node:http';
import {
  AgentCard,
  Artifact,
  Message,
  Task,
  TaskArtifactUpdateEvent,
  TaskStatusUpdateEvent,
} from '@a2a-js/sdk';
import { ClientFactory } from '@a2a-js/sdk/client';
import { AgentEvent, DefaultRequestHandler, InMemoryTaskStore } from '@a2a-js/sdk/server';
import { agentCardHandler, jsonRpcHandler, UserBuilder } from '@a2a-js/sdk/server/express';
import {
  A2A_EXTENSION_URI,
  createA2aRecorder,
  declareA2aExtension,
  extractA2aReceipts,
  verifyA2aReply,
} from '@peac/mappings-acp';
import { createReceiptView, generateKey } from '@peac/protocol';
import express from 'express';
import { expect, test } from 'vitest';
import { listen } from '../../../scripts/testing/index.js';

const keys = await generateKey();
const record = createA2aRecorder({ issuer: 'https://agent.example', signingKey: keys });
const parts = [
  { text: 'Zürich' },
  { raw: 'AQL/', mediaType: 'image/png', filename: 'a.png' },
  { url: 'https://a.example/f' },
  { data: { n: 1.5, list: [] } },
];
const request = () => Message.fromJSON({ messageId: crypto.randomUUID(), role: 'ROLE_USER', parts });

async function serve(execute) {
  const app = express();
  const url = await listen(createServer(app));
  const supportedInterfaces = ['1.0', '0.3'].map((protocolVersion) => ({
    url,
    protocolBinding: 'JSONRPC',
    protocolVersion,
  }));
  const card = declareA2aExtension(
    AgentCard.fromJSON({
      name: 'agent',
      version: '1',
      capabilities: { streaming: true },
      supportedInterfaces,
    }),
  );
  const handler = new DefaultRequestHandler(card, new InMemoryTaskStore(), {
    execute: (context, bus) => execute(context, bus).then(() => bus.finished()),
    cancelTask() {},
  });
  app.use('/.well-known/agent-card.json', agentCardHandler({ agentCardProvider: handler }));
  app.use(
    jsonRpcHandler({
      requestHandler: handler,
      userBuilder: UserBuilder.noAuthentication,
      legacyCompat: { enabled: true },
    }),
  );
  return { url, client: await new ClientFactory().createFromUrl(url) };
}

async function answer({ userMessage }, bus) {
  bus.publish(
    AgentEvent.message(
      await record(userMessage).sign(Message.fromJSON({ messageId: 'reply', role: 'ROLE_AGENT', parts })),
    ),
  );
}

test('the card declares the extension, and a reply has a receipt for that very exchange', async () => {
  const { client } = await serve(answer);
  const message = request();
  const reply = await client.sendMessage({ message });
  expect((await client.getAgentCard()).capabilities.extensions).toMatchObject([
    { uri: A2A_EXTENSION_URI, required: false },
  ]);
  expect([reply.extensions, (await verifyA2aReply(message, reply, { keys })).status]).toEqual([
    [A2A_EXTENSION_URI],
    'verified',
  ]);
  expect((await verifyA2aReply(Message.toJSON(message), Message.toJSON(reply), { keys })).status).toBe(
    'verified',
  );
  expect((await verifyA2aReply(request(), reply, { keys })).status).toBe('mismatch');
});

test('a client of version 0.3 verifies it too', async () => {
  const { url } = await serve(answer);
  const message = {
    kind: 'message',
    messageId: 'm1',
    role: 'user',
    parts: [
      { kind: 'text', text: 'hello' },
      { kind: 'file', file: { bytes: 'AQL/', name: 'a.png' } },
    ],
  };
  const body = JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'message/send', params: { message } });
  const { result } = await (
    await fetch(url, { method: 'POST', headers: { 'content-type': 'application/json' }, body })
  ).json();
  expect([result.kind, (await verifyA2aReply(message, result, { keys })).status]).toEqual([
    'message',
    'verified',
  ]);
});

/** Publishes a signed task and artifact, and then the last update as `finish` signs it. */
const runTask =
  (state, finish) =>
  async ({ userMessage, taskId, contextId }, bus) => {
    const exchange = record(userMessage);
    const task = await exchange.sign(
      Task.fromJSON({ id: taskId, contextId, status: { state: 'TASK_STATE_WORKING' } }),
    );
    bus.publish(AgentEvent.task(task));
    const artifact = await exchange.sign(Artifact.fromJSON({ artifactId: 'a', parts }));
    bus.publish(
      AgentEvent.artifactUpdate({ ...TaskArtifactUpdateEvent.fromJSON({ taskId, contextId }), artifact }),
    );
    const update = TaskStatusUpdateEvent.fromJSON({ taskId, contextId, status: { state } });
    bus.publish(AgentEvent.statusUpdate(await finish({ exchange, task, artifact, update })));
  };

test("each of a stream's events is verified as it comes", async () => {
  const { client } = await serve(
    runTask('TASK_STATE_COMPLETED', ({ exchange, task, update }) => exchange.sign(update, { earlier: task })),
  );
  const message = request();
  const outcomes = [];
  for await (const event of client.sendMessageStream({ message }))
    outcomes.push([event.payload.$case, (await verifyA2aReply(message, event, { keys })).status]);
  expect(outcomes).toEqual(['task', 'artifactUpdate', 'statusUpdate'].map((kind) => [kind, 'verified']));
});

test('a task keeps its earlier receipts through its updates', async () => {
  const { client } = await serve(
    runTask('TASK_STATE_FAILED', async ({ exchange, task, artifact, update }) => {
      const { metadata } = await exchange.sign({ ...task, status: update.status, artifacts: [artifact] });
      return { ...update, metadata };
    }),
  );
  const message = request();
  const task = await client.sendMessage({ message });
  const [whole, artifact] = [
    await verifyA2aReply(message, task, { keys }),
    await verifyA2aReply(message, task.artifacts[0], { keys }),
  ];
  expect([extractA2aReceipts(task).length, whole.status, artifact.status]).toEqual([
    3,
    'verified',
    'verified',
  ]);
  expect(createReceiptView(whole.receipt.claims).interaction.result).toEqual({
    status: 'error',
    error_code: 'task_failed',
  });
});

test('an exception gets a receipt without its message', async () => {
  const { claims } = await record(request()).fail(new RangeError('secret'));
  expect(createReceiptView(claims).interaction.result).toEqual({ status: 'error', error_code: 'RangeError' });
});
