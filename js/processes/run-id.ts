// A name for one run. With only small letters and digits, it is safe for a database, a container or a Compose project.

export const withRunId = (environment: NodeJS.ProcessEnv): NodeJS.ProcessEnv => ({
  ...environment,
  RAILS_SANDBOX_RUN_ID: `sandbox${crypto.randomUUID().slice(-12)}`,
});
