// The calls behind sockets.rs. Messages cross as one string, a line each.

/** @param {WebSocket} socket @param {string} messages */
function send(socket, messages) {
  try {
    for (const message of messages ? messages.split("\n") : []) socket.send(message);
  } catch {
    // It is closing. Its watcher reconnects with its cursor.
  }
}

/** @param {DurableObjectState} state @param {Record<string, string>} headers @param {string} messages @returns {Response} */
export function accept(state, headers, messages) {
  const { 0: client, 1: server } = new WebSocketPair();
  state.acceptWebSocket(server);
  // The runtime answers these itself, without waking the object.
  state.setWebSocketAutoResponse(new WebSocketRequestResponsePair("ping", "pong"));
  send(server, messages);
  return new Response(null, { status: 101, headers, webSocket: client });
}

/** @param {DurableObjectState} state @param {string} messages @returns {number} how many sockets are open */
export function broadcast(state, messages) {
  const open = state.getWebSockets().filter((socket) => socket.readyState === WebSocket.OPEN);
  for (const socket of open) send(socket, messages);
  return open.length;
}
