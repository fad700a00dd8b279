import json
import os
import pkgutil
from importlib import import_module

import rails_client
from rails_client import AuthenticatedClient, Client
from rails_client import models as m
from rails_client.api.common import integrations_insert
from rails_client.api.repairer import (
    repairer_invoices_reconcile,
    repairer_jobs_baskets_latest_get,
    repairer_jobs_get,
    repairer_jobs_insert,
    repairer_jobs_parts_insert,
    repairer_procurements_insert,
)
from rails_client.api.sandbox import requests_list, world_export
from rails_client.api.supplier import supplier_invoices_update, supplier_procurements_confirm

# Each method is a module, and those that aren't called below must load too.
for module in pkgutil.walk_packages(rails_client.__path__, "rails_client."):
    import_module(module.name)

URL = os.environ["RAILS_SANDBOX_URL"]


def signed_in(key, integration_id):
    return AuthenticatedClient(URL, token=key, headers={"Partly-Integration-ID": str(integration_id)})


anyone = Client(URL)
install = m.Install(client_id="partly_client_demo", client_secret="secret_demo_8f3a", access_code="ac_demo_valid_15m")
installed = integrations_insert.sync(client=anyone, body=install)
repairer = signed_in(installed.api_key, installed.integration_id)
supplier = signed_in(os.environ["RAILS_SANDBOX_SUPPLIER_API_KEY"], os.environ["RAILS_SANDBOX_SUPPLIER_INTEGRATION_ID"])

data = m.JobData.from_dict({"images": json.loads(os.environ["IMAGES"])})
data.vehicle = m.VehicleIdentifier(plate="LTR482")
job = repairer_jobs_insert.sync(client=repairer, body=m.NewJob(identity=m.JobIdentityByExternal(external="GEN-1"), data=data))
identity, missing = m.JobIdentityById(id=job.id), m.JobIdentityByExternal(external="missing")
bumper = [m.NewPart(name="Front Bumper Cover")]


def add_parts(identity, parts, **options):
    return repairer_jobs_parts_insert.sync(client=repairer, body=m.NewParts(identity=identity, parts=parts), **options)


parts = add_parts(identity, bumper)
basket = repairer_jobs_baskets_latest_get.sync(client=repairer, body=m.JobRef(identity=identity))
offer_ids = [offer.id for offer in basket.offers if offer.condition == m.Condition.OEM]
order = repairer_procurements_insert.sync(client=repairer, body=m.NewProcurement(identity=identity, offer_ids=offer_ids))
confirmed = supplier_procurements_confirm.sync(client=supplier, body=m.ProcurementRef(id=order.id))
charged = supplier_invoices_update.sync(client=supplier, body=m.InvoiceUpdate(procurement_id=order.id, freight="12.5"))
supplier_invoices_update.sync(client=supplier, body=m.InvoiceUpdate(procurement_id=order.id, freight="0"))
invoice = repairer_invoices_reconcile.sync(client=repairer, body=m.InvoiceRef(procurement_id=order.id))

seen = {
    "job": job.status.type_.value,
    "images": job.to_dict()["images"],
    "part": parts.items[0].status.type_.value,
    "order": order.status.type_.value,
    "confirmed": confirmed.status.type_.value,
    "invoice": invoice.status.type_.value,
    "freight": charged.freight,
    "tagged_error": repairer_jobs_get.sync(client=repairer, body=m.JobRef(identity=missing)).type_,
    "bare_errors": [add_parts(missing, bumper).value, add_parts(identity, [m.NewPart(name="Grille", quantity=0)]).value],
    "tagged_error_beside_bare": add_parts(identity, bumper, x_partifact_tenant="x" * 200).type_,
    "journal_has_responses": any(entry.response for entry in requests_list.sync(client=anyone, body=m.RequestQuery()).items),
    "exported_jobs": len(world_export.sync(client=anyone, body=m.Nothing()).jobs),
}
print(json.dumps(seen))
