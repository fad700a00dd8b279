import { startOn } from "./hosts.js";

export default async function setup(project) {
  const server = await startOn(project.config.provide.host);
  project.provide("url", server.url);
  return () => server.stop();
}
