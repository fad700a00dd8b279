import { onTestFinished } from "vitest";

/** Opens a tenant's watch socket for the current test, and gathers its messages. */
export function watch(world, { after = "", protocols } = {}) {
  const socket = new WebSocket(
    `${world.base.replace("http", "ws")}/t/${world.name}/__sandbox/watch?after=${after}`,
    protocols,
  );
  onTestFinished(() => socket.close());
  const messages = [];
  const ofType = (type) => messages.filter((message) => message.type === type);
  return new Promise((resolve, reject) => {
    socket.addEventListener("error", () => reject(new Error("refused")));
    socket.addEventListener("message", ({ data }) => {
      messages.push(data === "pong" ? { type: data } : JSON.parse(data));
      resolve({ socket, messages, ofType });
    });
  });
}
