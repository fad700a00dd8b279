/** The system's code for why a request failed, such as `ECONNREFUSED`. */
export function failureCode(error: unknown): string {
  const { code, cause, errors } = Object(error) as { code?: unknown; cause?: unknown; errors?: unknown };
  // Of a name's several addresses, one that refused says more than one that this machine has no route to.
  if (Array.isArray(errors) && errors.map(failureCode).includes("ECONNREFUSED")) return "ECONNREFUSED";
  if (typeof code === "string") return code;
  return cause ? failureCode(cause) : "FAILED";
}
