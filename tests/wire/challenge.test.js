import { Client as NewClient, StreamableHTTPClientTransport as NewTransport } from "@modelcontextprotocol/client";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { expect, test } from "vitest";
import { INSTALL, tenant } from "./support/api.js";
import { ownServer } from "./support/server.js";

const guarded = () => ownServer({ variables: { SANDBOX_TOKEN: "s3cret" } });

test("every 401 has a challenge, and no other answer does", async () => {
  const world = tenant((await guarded()).url);
  for (const [path, body] of [
    ["/api/2026-01/businesses.list"],
    ["/api/2026-01/integrations.insert", { ...INSTALL, client_secret: "wrong" }],
    ["/__sandbox/world.get"],
    ["/mcp"],
  ]) {
    const { status, headers } = await world.post(path, body);
    expect([status, headers.get("www-authenticate")], path).toEqual([401, 'Bearer realm="rails-sandbox"']);
  }
  expect((await world.call("businesses.list")).headers.has("www-authenticate")).toBe(false);
});

/** As an editor has it, which is ready to register with any server that answers 401. */
const authProvider = {
  redirectUrl: "http://127.0.0.1/callback",
  clientMetadata: { redirect_uris: ["http://127.0.0.1/callback"] },
  clientInformation: () => undefined,
  saveClientInformation() {},
  tokens: () => undefined,
  saveTokens() {},
  redirectToAuthorization() {},
  saveCodeVerifier() {},
  codeVerifier: () => "",
};

test("an MCP client without the token ends on our hint, whether or not it looks for OAuth", async () => {
  const address = new URL(`${(await guarded()).url}/mcp/ana`);
  for (const [Agent, Transport] of [
    [Client, StreamableHTTPClientTransport],
    [NewClient, NewTransport],
  ]) {
    for (const options of [{}, { authProvider }]) {
      const connecting = new Agent({ name: "tests", version: "1" }).connect(new Transport(address, options));
      await expect(connecting).rejects.toThrow(/SANDBOX_TOKEN.*\/mcp\/<token>\/<tenant>/);
    }
  }
});
