// The most that a server on node:http can do: it reads a request, and answers with a fixed body.
import { createServer } from "node:http";

const [port, body, inBatches] = process.argv.slice(2);
const headers = ["content-type", "application/json", "content-length", String(Buffer.byteLength(body))];

createServer((request, response) => {
  const answer = () => response.writeHead(200, headers).end(body);
  // The engine, too, writes its replies once it has read all the requests that came together.
  request.resume().on("end", inBatches ? () => setImmediate(answer) : answer);
}).listen(Number(port), "127.0.0.1");
