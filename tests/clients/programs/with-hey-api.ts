import { createClient } from "./rails-client/client";
import * as api from "./rails-client";

const setting = (name: string) => process.env[`RAILS_SANDBOX_${name}`] ?? "";
const baseUrl = setting("URL");

function signedIn(key: string, integrationId: string) {
  const client = createClient({ baseUrl, auth: ({ scheme }) => (scheme === "bearer" ? key : integrationId) });
  return { client, throwOnError: true } as const;
}

const anyone = { client: createClient({ baseUrl }), throwOnError: true } as const;
const { data: installed } = await api.integrationsInsert({
  ...anyone,
  body: { client_id: "partly_client_demo", client_secret: "secret_demo_8f3a", access_code: "ac_demo_valid_15m" },
});
const repairer = signedIn(installed.api_key, installed.integration_id);
const supplier = signedIn(setting("SUPPLIER_API_KEY"), setting("SUPPLIER_INTEGRATION_ID"));

const data: api.JobData = { vehicle: { plate: "LTR482" }, images: JSON.parse(process.env.IMAGES ?? "") };
const { data: job } = await api.repairerJobsInsert({ ...repairer, body: { identity: { external: "GEN-1" }, data } });
const identity: api.JobIdentity = { id: job.id };
const missing: api.JobIdentity = { external: "missing" };
const bumper = [{ name: "Front Bumper Cover" }];

const { data: parts } = await api.repairerJobsPartsInsert({ ...repairer, body: { identity, parts: bumper } });
const { data: basket } = await api.repairerJobsBasketsLatestGet({ ...repairer, body: { identity } });
const offer_ids = basket.offers.filter(({ condition }) => condition === "oem").map(({ id }) => id);
const { data: order } = await api.repairerProcurementsInsert({ ...repairer, body: { identity, offer_ids } });
const { data: confirmed } = await api.supplierProcurementsConfirm({ ...supplier, body: { id: order.id } });
const ofOrder = { procurement_id: order.id };
const { data: charged } = await api.supplierInvoicesUpdate({ ...supplier, body: { ...ofOrder, freight: "12.5" } });
await api.supplierInvoicesUpdate({ ...supplier, body: { ...ofOrder, freight: "0" } });
const { data: invoice } = await api.repairerInvoicesReconcile({ ...repairer, body: ofOrder });

const { client } = repairer;
const refusalOf = async (body: api.NewParts, headers = {}) =>
  (await api.repairerJobsPartsInsert({ client, body, headers })).error;
const besideBare = await refusalOf({ identity, parts: bumper }, { "x-partifact-tenant": "x".repeat(200) });

console.log(
  JSON.stringify({
    job: job.status.type,
    images: job.images,
    part: parts.items[0].status.type,
    order: order.status.type,
    confirmed: confirmed.status.type,
    invoice: invoice.status.type,
    freight: charged.freight,
    tagged_error: (await api.repairerJobsGet({ client, body: { identity: missing } })).error?.type,
    bare_errors: [await refusalOf({ identity: missing, parts: bumper }), await refusalOf({ identity, parts: [{}] })],
    tagged_error_beside_bare: typeof besideBare === "object" && besideBare.type,
    journal_has_responses: (await api.requestsList({ ...anyone, body: {} })).data.items.some((it) => it.response),
    exported_jobs: (await api.worldExport({ ...anyone, body: {} })).data.jobs.length,
  }),
);
