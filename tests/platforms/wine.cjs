// What Wine 8 lacks and Windows has. Each Node under Wine loads this first.
const childProcess = require("node:child_process");

// Setting it fails, and with it every `fetch`.
process.binding("tcp_wrap").TCP.prototype.setKeepAlive = () => 0;

const { spawnSync } = childProcess;

function treeOf(root) {
  const listing = spawnSync("wmic", ["process", "get", "parentprocessid,processid"], { encoding: "utf16le" }).stdout;
  const pairs = [...(listing ?? "").matchAll(/(\d+) +(\d+)/g)];
  const tree = new Set([root]);
  for (const member of tree) for (const [, parent, id] of pairs) if (parent === member) tree.add(id);
  return [...tree];
}

// Its taskkill has no /t, which also ends a process's descendants.
childProcess.spawnSync = (program, args, options) =>
  program === "taskkill"
    ? spawnSync(program, ["/f", ...treeOf(args[1]).flatMap((id) => ["/pid", id])], options)
    : spawnSync(program, args, options);
require("node:module").syncBuiltinESMExports();
