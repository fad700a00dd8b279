import { settingsFrom } from "../engine/settings.js";
import { launchHere } from "../launcher.js";
import { runChild } from "./child.js";
import { type Command, tokenOf, wholeNumber } from "./command.js";
import { environmentFor } from "./environment.js";
import { serve } from "./serve.js";

export const exec: Command = {
  about: `Run a command, such as your tests, with a sandbox of its own. It ends with the command's exit code.

The command gets RAILS_SANDBOX_URL, RAILS_SANDBOX_REPAIRER_API_KEY, RAILS_SANDBOX_REPAIRER_INTEGRATION_ID,
RAILS_SANDBOX_REPAIRER_WEBHOOK_SECRET, and the same three for SUPPLIER.`,
  runsProgram: true,
  flags: { ...serve.flags, port: { value: "PORT", about: "The port to listen on (default: a free one)" } },
  async run(invocation) {
    const { text, program } = invocation;
    const port = wholeNumber(invocation, "port", 65_535);
    const settings = settingsFrom(process.env);
    const sandbox = await launchHere({ port, host: text("host"), data: text("data"), seed: text("seed"), settings });
    try {
      // A new tenant has the seeded credentials, whatever has become of a stored base world.
      const target = { url: sandbox.url, token: tokenOf(invocation), credentialsOf: sandbox.tenant().name };
      return await runChild(program, await environmentFor(target));
    } finally {
      await sandbox.stop();
    }
  },
};
