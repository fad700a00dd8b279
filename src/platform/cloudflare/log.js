// The log line for a failure that the wasm can't report itself.

/** @param {string} event @param {unknown} error @param {object} [fields] */
export function logError(event, error, fields) {
  const cause = String(error).split("\n")[0].slice(0, 300);
  console.error(JSON.stringify({ level: "error", event, ...fields, cause }));
}
