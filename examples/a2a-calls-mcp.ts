// A planner asks an A2A agent, which calls an MCP tool. Their three ledgers then give one verified episode,
// and each span's peac.record.ref leads to a receipt.
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { AgentCard, Message, SendMessageRequest } from '@a2a-js/sdk';
import { ClientFactory } from '@a2a-js/sdk/client';
import { AgentEvent, type AgentExecutor, DefaultRequestHandler, InMemoryTaskStore } from '@a2a-js/sdk/server';
import { agentCardHandler, jsonRpcHandler, UserBuilder } from '@a2a-js/sdk/server/express';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import { McpServer } from '@modelcontextprotocol/sdk/server/mcp.js';
import { StreamableHTTPServerTransport } from '@modelcontextprotocol/sdk/server/streamableHttp.js';
import {
  BasicTracerProvider,
  InMemorySpanExporter,
  SimpleSpanProcessor,
} from '@opentelemetry/sdk-trace-base';
import { reconstructEpisode } from '@peac/chain';
import { type Ledger, openLedger } from '@peac/ledger';
import { createA2aRecorder, declareA2aExtension, verifyA2aReply, withA2aCause } from '@peac/mappings-acp';
import { verifyToolResult, withCause, withReceipts } from '@peac/mappings-mcp';
import { generateKey, orThrow } from '@peac/protocol';
import { createOtelProvider } from '@peac/telemetry-otel';
import express from 'express';
import { listen } from './lib/listen.js';

const spans = new InMemorySpanExporter();
const tracer = new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(spans)] }).getTracer(
  'example',
);
const telemetry = createOtelProvider({ tracer });
const folder = await mkdtemp(join(tmpdir(), 'peac-example-'));
const open = async (agentId: string): Promise<Ledger> =>
  openLedger({
    url: join(folder, `${agentId}.db`),
    issuer: `https://${agentId}.example`,
    agentId,
    signingKey: await generateKey(),
    telemetry,
  });
const ledgers = await Promise.all([open('planner'), open('assistant'), open('weather')]);
const [planner, assistant, weather] = ledgers;
const keys = await Promise.all(ledgers.map((ledger) => ledger.jwks()));
const [mcp, a2a] = await Promise.all([listen(), listen()]);

const tools = withReceipts(new McpServer({ name: 'weather', version: '1.0.0' }), { signingKey: weather });
tools.registerTool('forecast', {}, () => ({ content: [{ type: 'text', text: 'Rain' }] }));
const transport = new StreamableHTTPServerTransport({ sessionIdGenerator: () => crypto.randomUUID() });
await tools.connect(transport);
mcp.server.on('request', (request, response) => transport.handleRequest(request, response));

const toolClient = new Client({ name: 'assistant', version: '1.0.0' });
await toolClient.connect(new StreamableHTTPClientTransport(new URL(mcp.origin)));
const record = createA2aRecorder({ signingKey: assistant });
const executor: AgentExecutor = {
  async execute({ userMessage }, bus) {
    const exchange = record(userMessage);
    // The exchange's own receipt comes last, so this one is what the tool can cite.
    const step = await assistant.append({ sub: 'step:look-up-the-weather' }, exchange.context);
    const call = withCause({ name: 'forecast' }, step);
    orThrow(await verifyToolResult(call, await toolClient.callTool(call), { keys }));
    const reply = Message.fromJSON({
      messageId: crypto.randomUUID(),
      role: 'ROLE_AGENT',
      parts: [{ text: 'Take an umbrella.' }],
    });
    bus.publish(AgentEvent.message(await exchange.sign(reply)));
    bus.finished();
  },
  cancelTask: async () => {},
};
const supportedInterfaces = [{ url: a2a.origin, protocolBinding: 'JSONRPC', protocolVersion: '1.0' }];
const card = declareA2aExtension(
  AgentCard.fromJSON({ name: 'assistant', version: '1.0.0', supportedInterfaces }),
);
const requestHandler = new DefaultRequestHandler(card, new InMemoryTaskStore(), executor);
const app = express().use(
  '/.well-known/agent-card.json',
  agentCardHandler({ agentCardProvider: requestHandler }),
);
a2a.server.on(
  'request',
  app.use(jsonRpcHandler({ requestHandler, userBuilder: UserBuilder.noAuthentication })),
);

const task = await planner.append({ sub: 'task:plan-the-day' });
const message = withA2aCause(
  Message.fromJSON({
    messageId: crypto.randomUUID(),
    role: 'ROLE_USER',
    parts: [{ text: 'What should I take?' }],
  }),
  task,
);
const client = await new ClientFactory().createFromUrl(a2a.origin);
orThrow(
  await verifyA2aReply(message, await client.sendMessage({ ...SendMessageRequest.fromJSON({}), message }), {
    keys,
  }),
);

const episode = orThrow(
  await reconstructEpisode(
    task.traceparent,
    ledgers.map((ledger) => ledger.receipts()),
    { keys },
  ),
);
console.log(
  `Episode: ${episode.events.map(({ agentId }) => agentId).join(', ')}. Links: ${episode.links.map(({ status }) => status).join(', ')}.`,
);
for (const { attributes } of spans.getFinishedSpans()) {
  const found = await Promise.all(
    ledgers.map((ledger) => ledger.getByRef(String(attributes['peac.record.ref']))),
  );
  console.log(`A span leads to the ledger of ${ledgers[found.findIndex(Boolean)]?.agentId}.`);
}

await Promise.all([toolClient.close(), mcp.close(), a2a.close(), ...ledgers.map((ledger) => ledger.close())]);
await rm(folder, { recursive: true });
