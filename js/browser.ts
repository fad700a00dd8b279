// `rails-sandbox/client`: all of the package that runs anywhere.
export * from "./client.js";
export * from "./errors.js";
export type * from "./types.js";
export * from "./watch.js";
export * from "./webhook.js";
