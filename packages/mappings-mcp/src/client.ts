import { attempt, isObject } from '@peac/kernel';
import { type ExchangeOutcome, refusedExchange, type VerifyOptions, verifyExchange } from '@peac/protocol';
import { extractReceipt, type ToolCall } from './meta.js';
import { errorCodeOf, inputOf, outputOf, TRIMMED_OUTPUT_KEY } from './payloads.js';

/**
 * Verifies a tool's receipt against the call that you sent and the result that you got, or the MCP error that was
 * thrown. It never throws. `options` are those of `verify`, and must name the keys or issuers to trust.
 *
 * @example
 * const { status } = await verifyToolResult(call, await client.callTool(call), { keys });
 */
export async function verifyToolResult(
  call: ToolCall,
  result: unknown,
  options: VerifyOptions,
): Promise<ExchangeOutcome> {
  const answer = isObject(result) ? result : {};
  // An error's receipt binds no output, so nothing that has any may pass for an error.
  const isError =
    typeof answer.code === 'number' &&
    [answer.content, answer.structuredContent, answer.isError].every((member) => member === undefined);
  const read = attempt(() => ({
    jws: extractReceipt(result),
    input: inputOf(call),
    output: isError ? undefined : outputOf(answer),
  }));
  if (!read.valid) return refusedExchange(read);
  const { jws, input, output } = read;
  return verifyExchange(
    jws,
    {
      input,
      output,
      otherOutput: ({ extensions }) => extensions?.[TRIMMED_OUTPUT_KEY],
      differs: ({ kind, result: ended }) =>
        (kind !== 'tool.call' || (isError && ended?.error_code !== errorCodeOf(answer.code))) &&
        'how it ended',
    },
    options,
  );
}
