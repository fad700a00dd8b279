import { withRunId } from "../processes/run-id.js";
import { runChild } from "./child.js";
import { type Command, EXIT, PATIENCE_SECONDS, patienceMsOf, tokenOf, wholeNumber } from "./command.js";
import { environmentFor } from "./environment.js";
import { launchAsAsked, serve } from "./serve.js";
import { commandsOf, STACK_FLAGS } from "./stack-flags.js";

export const exec: Command = {
  about: `Run a command, such as your tests, with a sandbox of its own. It ends with the command's exit code.

The command gets RAILS_SANDBOX_URL, RAILS_SANDBOX_REPAIRER_API_KEY, RAILS_SANDBOX_REPAIRER_INTEGRATION_ID,
RAILS_SANDBOX_REPAIRER_WEBHOOK_SECRET, and the same three for SUPPLIER.

An app in --app gets them too, with a free PORT and the empty folder RAILS_SANDBOX_RUN_DIR. Once it listens, the
command starts, and finds it at RAILS_SANDBOX_APP_URL. All of them share RAILS_SANDBOX_RUN_ID, a name for this run.`,
  runsProgram: true,
  flags: {
    ...serve.flags,
    port: { value: "PORT", about: "The port to listen on (default: a free one)" },
    ...STACK_FLAGS,
    patience: {
      value: "SECONDS",
      about: `How long to wait for the app, --before or --after (default: ${PATIENCE_SECONDS})`,
    },
  },
  async run(invocation) {
    const { text, program } = invocation;
    const port = wholeNumber(invocation, "port", 65_535);
    const [commands, patienceMs] = [commandsOf(invocation), patienceMsOf(invocation)];
    const sandbox = await launchAsAsked(invocation, port);
    let hasStopped = false;
    void sandbox.stopped.then(() => (hasStopped = true));
    try {
      // A new tenant has the seeded credentials, whatever has become of a stored base world.
      const target = { url: sandbox.url, token: tokenOf(invocation), credentialsOf: sandbox.tenant().name };
      const environment = await environmentFor(target);
      const code = await (Object.keys(STACK_FLAGS).some(text)
        ? (await import("./exec-app.js")).runInStack(program, commands, environment, patienceMs)
        : runChild(program, withRunId(environment)));
      return code === EXIT.ok && hasStopped ? EXIT.unavailable : code;
    } finally {
      await sandbox.stop();
    }
  },
};
