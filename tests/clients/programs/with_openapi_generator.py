import json
import os

import openapi_client as m

URL = os.environ["RAILS_SANDBOX_URL"]


def signed_in(key, integration_id):
    return m.ApiClient(m.Configuration(host=URL, access_token=key, api_key={"integrationId": str(integration_id)}))


def refusal(method, *args, **options):
    try:
        method(*args, **options)
    except m.ApiException as error:
        return error.data
    raise AssertionError("The call was not refused")


anyone = m.ApiClient(m.Configuration(host=URL))
install = m.Install(client_id="partly_client_demo", client_secret="secret_demo_8f3a", access_code="ac_demo_valid_15m")
installed = m.CommonApi(anyone).integrations_insert(install)
repairer = m.RepairerApi(signed_in(installed.api_key, installed.integration_id))
supplier = m.SupplierApi(
    signed_in(os.environ["RAILS_SANDBOX_SUPPLIER_API_KEY"], os.environ["RAILS_SANDBOX_SUPPLIER_INTEGRATION_ID"])
)
sandbox = m.SandboxApi(anyone)

data = m.JobData.from_dict({"images": json.loads(os.environ["IMAGES"])})
data.vehicle = m.VehicleIdentifier(plate="LTR482")
job = repairer.repairer_jobs_insert(m.NewJob(identity=m.JobIdentity(m.JobIdentityByExternal(external="GEN-1")), data=data))
identity, missing = m.JobIdentity(m.JobIdentityById(id=job.id)), m.JobIdentity(m.JobIdentityByExternal(external="missing"))
bumper = [m.NewPart(name="Front Bumper Cover")]
add_parts = repairer.repairer_jobs_parts_insert

parts = add_parts(m.NewParts(identity=identity, parts=bumper))
basket = repairer.repairer_jobs_baskets_latest_get(m.JobRef(identity=identity))
offer_ids = [offer.id for offer in basket.offers if offer.condition == m.Condition.OEM]
order = repairer.repairer_procurements_insert(m.NewProcurement(identity=identity, offer_ids=offer_ids))
confirmed = supplier.supplier_procurements_confirm(m.ProcurementRef(id=order.id))
charged = supplier.supplier_invoices_update(m.InvoiceUpdate(procurement_id=order.id, freight="12.5"))
supplier.supplier_invoices_update(m.InvoiceUpdate(procurement_id=order.id, freight="0"))
invoice = repairer.repairer_invoices_reconcile(m.InvoiceRef(procurement_id=order.id))

# The client checks lengths and ranges itself, so these are faults that only the server can see.
nameless = m.NewParts(identity=identity, parts=[m.NewPart()])
bad_tenant = {"x-partifact-tenant": "x" * 200}

seen = {
    "job": job.status.type.value,
    "images": job.to_dict()["images"],
    "part": parts.items[0].status.type.value,
    "order": order.status.type.value,
    "confirmed": confirmed.status.type.value,
    "invoice": invoice.status.type.value,
    "freight": charged.freight,
    "tagged_error": refusal(repairer.repairer_jobs_get, m.JobRef(identity=missing)).type,
    "bare_errors": [
        refusal(add_parts, m.NewParts(identity=missing, parts=bumper)).value,
        refusal(add_parts, nameless).actual_instance.value,
    ],
    "tagged_error_beside_bare": refusal(add_parts, nameless, _headers=bad_tenant).actual_instance.type,
    "journal_has_responses": any(entry.response for entry in sandbox.requests_list(m.RequestQuery()).items),
    "exported_jobs": len(sandbox.world_export({}).jobs),
}
print(json.dumps(seen))
