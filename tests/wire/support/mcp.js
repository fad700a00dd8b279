import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { expect, onTestFinished } from "vitest";

export const INFO = { name: "tests", version: "1" };
export const JOB = { job: "CCC-2026-04817" };

/** An official client. `calls` has the name of each tool that it has called. */
export async function connect(address, client = new Client(INFO), Transport = StreamableHTTPClientTransport) {
  await client.connect(new Transport(new URL(address)));
  onTestFinished(() => client.close());
  // Listing makes the client check every later result against its output schema.
  const { tools } = await client.listTools();
  const calls = [];
  const attempt = (name, args) => {
    if (calls.push(name) > 500) throw new Error(`The next calls go in a circle: ${calls.slice(-10)}`);
    return client.callTool({ name, arguments: args });
  };
  const call = async (name, args) => {
    const result = await attempt(name, args);
    expect(result.isError, result.content[0].text).toBe(false);
    return result.structuredContent;
  };
  const refusal = async (name, args) => {
    const result = await attempt(name, args);
    expect(result.isError).toBe(true);
    const error = JSON.parse(result.content[0].text);
    // An agent can call no method or route.
    expect(error.message).not.toMatch(/\b(repairer|supplier|events|webhooks|faults|world)\.[a-z]|\/__/);
    return error;
  };
  const follow = async (result) =>
    result.next_call ? follow(await call(result.next_call.tool, result.next_call.arguments)) : result;
  return { client, tools, calls, call, refusal, follow };
}

export const agentIn = (world) => connect(`${world.base}/mcp/${world.name}`);
