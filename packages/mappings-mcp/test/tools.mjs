// The same tools on either major version of the SDK. Run as a program, it serves them over stdio.
import { McpServer as Server1 } from '@modelcontextprotocol/sdk/server/mcp.js';
import { StdioServerTransport as Stdio1 } from '@modelcontextprotocol/sdk/server/stdio.js';
import { McpServer as Server2 } from '@modelcontextprotocol/server';
import { StdioServerTransport as Stdio2 } from '@modelcontextprotocol/server/stdio';
import { withReceipts } from '@peac/mappings-mcp';
import { loadKey } from '@peac/protocol';
import { z } from 'zod';

export function createTools(version, options) {
  const server = new (version === 1 ? Server1 : Server2)({ name: 'tools', version: '1.0.0' });
  const inputSchema = z.object({ text: z.string(), times: z.number().default(1) });
  server.registerTool('echo', { inputSchema }, ({ text, times }) => ({
    content: [{ type: 'text', text: text.repeat(times), unknown: 1 }],
    structuredContent: { at: new Date(0), gone: undefined },
    _meta: { 'com.example/x': 1 },
  }));
  server.registerTool('fail', {}, () => Promise.reject(new Error('It failed.')));
  server.registerTool('hang', {}, () => new Promise(() => options.onHang?.()));
  const { onHang: _, ...rest } = options;
  return options.signingKey ? withReceipts(server, rest) : server;
}

if (process.argv[1].endsWith('tools.mjs')) {
  const [version, jwk] = [Number(process.argv[2]), process.argv[3]];
  const options = jwk ? { issuer: 'https://tools.example', signingKey: await loadKey(jwk) } : {};
  await createTools(version, options).connect(new (version === 1 ? Stdio1 : Stdio2)());
}
