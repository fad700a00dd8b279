const checks = require("./checks.cjs");

async function main() {
  for (const check of Object.values(checks)) await check(require);
  console.log("passed");
}

void main();
