// The three parties of the demonstration. Each has its own key and ledger, and two of them a server on loopback.
import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { createMcpHandler, fromJsonSchema, McpServer } from '@modelcontextprotocol/server';
import { type Ledger, openLedger } from '@peac/ledger';
import { withReceipts } from '@peac/mappings-mcp';
import { peac } from '@peac/middleware/node';
import { generateKey } from '@peac/protocol';

export const POLICY = `version: peac-policy/0.1
rules:
  - id: no-training
    match: { purpose: train }
    decision: deny
  - id: paid-inference
    match: { purpose: inference }
    decision: allow
    receipts: required
price: 250
currency: USD
`;

export interface Party {
  readonly ledger: Ledger;
  close(): Promise<void>;
}

export async function openParty(folder: string, agentId: string, issuer: string): Promise<Party> {
  const ledger = await openLedger({
    url: join(folder, `${agentId}.db`),
    issuer,
    agentId,
    signingKey: await generateKey({ kid: agentId }),
  });
  return { ledger, close: ledger.close };
}

async function serve(
  folder: string,
  agentId: string,
  createListener: (ledger: Ledger) => RequestListener,
): Promise<Party> {
  const server = createServer().listen(0, '127.0.0.1').unref();
  await once(server, 'listening');
  const { ledger } = await openParty(
    folder,
    agentId,
    `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
  );
  server.on('request', createListener(ledger));
  return {
    ledger,
    close() {
      server.close().closeAllConnections();
      return ledger.close();
    },
  };
}

export const startNewsApi = (folder: string): Promise<Party> =>
  serve(folder, 'news-api', (ledger) => {
    const guard = peac({ signingKey: ledger, policy: POLICY, payments: { env: 'test' } });
    return (req, res) =>
      guard(req, res, () =>
        res.end('Rainfall doubled in the northern valleys this autumn. The reservoirs are full.'),
      );
  });

function createSummariser(ledger: Ledger): McpServer {
  const server = withReceipts(new McpServer({ name: 'summariser', version: '1.0.0' }), {
    signingKey: ledger,
  });
  const inputSchema = fromJsonSchema<{ text: string }>({
    type: 'object',
    properties: { text: { type: 'string' } },
    required: ['text'],
  });
  server.registerTool('first_sentence', { inputSchema }, ({ text }) => ({
    content: [{ type: 'text', text: text.replace(/(?<=\.) .*/, '') }],
  }));
  return server;
}

export const startSummariser = (folder: string): Promise<Party> =>
  serve(folder, 'summariser', (ledger) => {
    const handler = createMcpHandler(() => createSummariser(ledger));
    return async (req, res) => {
      const body = req.method === 'POST' ? await buffer(req) : undefined;
      const response = await handler.fetch(
        new Request(ledger.issuer + req.url, {
          method: req.method,
          headers: req.headers as Record<string, string>,
          body,
        }),
      );
      res.writeHead(response.status, Object.fromEntries(response.headers));
      Readable.from(response.body ?? []).pipe(res);
    };
  });
