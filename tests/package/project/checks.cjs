// What must work wherever the package is loaded. `load` is that place's `import` or `require`.
const assert = require("node:assert/strict");
const { createHmac } = require("node:crypto");

const JOB = { identity: { external: "CCC-2026-04817" } };

async function checkTenant({ repairer, control }, load) {
  const { ApiError, WebhookError, verifyWebhook } = await load("rails-sandbox");
  const client = await load("rails-sandbox/client");
  const job = await repairer.call("repairer.jobs.get", JOB, { signal: new AbortController().signal });
  assert.equal(job.external_id, JOB.identity.external);
  await assert.rejects(repairer.call("repairer.jobs.get", JOB, { signal: AbortSignal.abort() }), {
    name: "AbortError",
  });

  const refusal = await repairer.call("repairer.jobs.get", { identity: { external: "Ō" } }).catch((error) => error);
  assert.equal(refusal.type, "not_found");
  assert.ok(refusal instanceof ApiError && refusal instanceof client.ApiError && refusal instanceof Error);
  assert.ok(!(refusal instanceof WebhookError) && !(new Error() instanceof ApiError));

  // Only a timer ends this call, so it hangs if the sandbox runs on faked ones.
  await control.call("faults.insert", { method: "*", effect: { type: "delay", ms: 20 }, times: 1 });
  await repairer.call("repairer.jobs.insert", { identity: { external: "Ōtautahi" } });

  const { body } = (await control.call("events.list")).items[0];
  const signature = createHmac("sha256", "pwh_secret").update(body).digest("base64");
  assert.equal((await verifyWebhook({ body, signature, secret: "pwh_secret" })).data.external_id, "Ōtautahi");
  await assert.rejects(client.verifyWebhook({ body, signature, secret: "other" }), WebhookError);
}

async function startSandbox(load) {
  const sandbox = await (await load("rails-sandbox")).startSandbox();
  try {
    const tenant = sandbox.tenant();
    await checkTenant(tenant, load);
    const { createClient, demoCredentials } = await load("rails-sandbox/client");
    const client = createClient({ baseUrl: sandbox.url, tenant: tenant.name, credential: demoCredentials.repairer });
    await client.call("repairer.jobs.get", { identity: { external: "Ōtautahi" } });
  } finally {
    await sandbox.stop();
  }
}

async function createSandbox(load) {
  const sandbox = await (await load("rails-sandbox/engine")).createSandbox();
  try {
    await checkTenant(sandbox.tenant(), load);
    const response = await sandbox.fetch("http://localhost/docs/quickstart");
    assert.match(await response.text(), /<h1/);
  } finally {
    await sandbox.stop();
  }
}

async function keepData(load) {
  const folder = require("node:fs").mkdtempSync("data-");
  const job = { identity: { external: "kept" } };
  for (const method of ["repairer.jobs.insert", "repairer.jobs.get"]) {
    const sandbox = await (await load("rails-sandbox")).startSandbox({ data: folder });
    try {
      await sandbox.tenant("one").repairer.call(method, job);
    } finally {
      await sandbox.stop();
    }
  }
}

module.exports = { startSandbox, createSandbox, keepData };
