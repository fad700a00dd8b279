/** The arguments for `new WebSocket(...)` that open a tenant's watch socket. `url` is a client's `url`. */
export function watchAddress(
  url: string,
  { after, token }: { after?: number; token?: string } = {},
): [string, string[]] {
  const base64 = btoa(String.fromCharCode(...new TextEncoder().encode(token)));
  const bearer = `bearer.${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
  return [
    `${url.replace(/^http/i, "ws")}/__sandbox/watch?after=${after ?? ""}`,
    token ? ["rails-sandbox", bearer] : ["rails-sandbox"],
  ];
}
