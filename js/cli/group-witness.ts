// Tells a Ctrl-C, which the terminal sends to our whole process group, from a signal that was sent to us alone.
//
// Node doesn't say who sent a signal. So an idle shell waits in our group, and ends if the signal reaches it too.
import { type ChildProcess, spawn } from "node:child_process";
import { isatty } from "node:tty";

const ECHO_UNTIL_SIGNALLED = "trap exit INT QUIT; while read -r line; do echo; done";
/** npm and npx pass a Ctrl-C on to us as well. Until there is a new witness, that counts as the same one. */
const SAME_SIGNAL_MS = 1000;

export class GroupWitness {
  #shell: ChildProcess | undefined;
  #questions: ((wentToGroup: boolean) => void)[] = [];
  #replacement: NodeJS.Timeout | undefined;
  #hasShell = true;

  constructor() {
    this.#start();
  }

  #start(): void {
    const shell = (this.#shell = spawn("/bin/sh", ["-c", ECHO_UNTIL_SIGNALLED], { stdio: ["pipe", "pipe", "ignore"] }));
    shell.on("error", () => (this.#hasShell = false));
    shell.stdin?.on("error", () => {});
    shell.stdout?.on("data", () => this.#answer(false));
    shell.on("exit", () => {
      if (this.#shell) this.#replacement = setTimeout(() => this.#start(), SAME_SIGNAL_MS);
      this.#shell = undefined;
      this.#answer(true);
    });
  }

  #answer(wentToGroup: boolean): void {
    for (const answer of this.#questions.splice(0)) answer(wentToGroup);
  }

  /** Whether the signal that has just come went to the whole group. */
  async sawSignal(): Promise<boolean> {
    if (!this.#hasShell) return isatty(0);
    if (!this.#shell) return true;
    this.#shell.stdin?.write("\n");
    return new Promise((resolve) => this.#questions.push(resolve));
  }

  dismiss(): void {
    clearTimeout(this.#replacement);
    this.#shell?.stdin?.end();
    this.#shell = undefined;
  }
}
