// Runs the Vitest example alone, without the server that our own projects start.
export default { test: { include: ["examples/vitest/*.test.ts"], pool: "threads" } };
