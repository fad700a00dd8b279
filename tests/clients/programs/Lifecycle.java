import com.fasterxml.jackson.databind.ObjectMapper;
import java.util.*;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.openapitools.client.ApiClient;
import org.openapitools.client.ApiException;
import org.openapitools.client.api.*;
import org.openapitools.client.model.*;

public class Lifecycle {
  static final ObjectMapper JSON = new ApiClient().getObjectMapper();

  static ApiClient anyone() {
    var client = new ApiClient();
    client.updateBaseUri(System.getenv("RAILS_SANDBOX_URL"));
    return client;
  }

  static ApiClient signedIn(String key, Object integrationId) {
    return anyone().setRequestInterceptor(request ->
        request.header("Authorization", "Bearer " + key).header("Partly-Integration-ID", integrationId.toString()));
  }

  static <T> T refusal(Class<T> type, Callable<?> call) throws Exception {
    try {
      call.call();
    } catch (ApiException error) {
      return JSON.readValue(error.getResponseBody(), type);
    }
    throw new AssertionError("The call was not refused");
  }

  static JobIdentity external(String reference) {
    return new JobIdentity(new JobIdentityByExternal().external(reference));
  }

  public static void main(String[] arguments) throws Exception {
    var install = new Install().clientId("partly_client_demo").clientSecret("secret_demo_8f3a").accessCode("ac_demo_valid_15m");
    var installed = new CommonApi(anyone()).integrationsInsert(install, null);
    var repairer = new RepairerApi(signedIn(installed.getApiKey(), installed.getIntegrationId()));
    var supplier = new SupplierApi(
        signedIn(System.getenv("RAILS_SANDBOX_SUPPLIER_API_KEY"), System.getenv("RAILS_SANDBOX_SUPPLIER_INTEGRATION_ID")));
    var sandbox = new SandboxApi(anyone());

    var data = JSON.readValue("{\"images\": " + System.getenv("IMAGES") + "}", JobData.class);
    data.vehicle(new VehicleIdentifier().plate("LTR482"));
    var job = repairer.repairerJobsInsert(new NewJob().identity(external("GEN-1")).data(data), null);
    var identity = new JobIdentity(new JobIdentityById().id(job.getId()));
    var bumper = List.of(new NewPart().name("Front Bumper Cover"));

    var parts = repairer.repairerJobsPartsInsert(new NewParts().identity(identity).parts(bumper), null);
    var basket = repairer.repairerJobsBasketsLatestGet(new JobRef().identity(identity), null);
    var offerIds = basket.getOffers().stream()
        .filter(offer -> offer.getCondition() == Condition.OEM).map(Offer::getId).collect(Collectors.toList());
    var order = repairer.repairerProcurementsInsert(new NewProcurement().identity(identity).offerIds(offerIds), null);
    var confirmed = supplier.supplierProcurementsConfirm(new ProcurementRef().id(order.getId()), null);
    var charged = supplier.supplierInvoicesUpdate(new InvoiceUpdate().procurementId(order.getId()).freight("12.5"), null);
    supplier.supplierInvoicesUpdate(new InvoiceUpdate().procurementId(order.getId()).freight("0"), null);
    var invoice = repairer.repairerInvoicesReconcile(new InvoiceRef().procurementId(order.getId()), null);

    var missing = external("missing");
    var nameless = new NewParts().identity(identity).parts(List.of(new NewPart()));
    var seen = new HashMap<String, Object>();
    seen.put("job", job.getStatus().getType());
    seen.put("images", job.getImages());
    seen.put("part", parts.getItems().get(0).getStatus().getType());
    seen.put("order", order.getStatus().getType());
    seen.put("confirmed", confirmed.getStatus().getType());
    seen.put("invoice", invoice.getStatus().getType());
    seen.put("freight", charged.getFreight());
    seen.put("tagged_error",
        refusal(NotFoundError.class, () -> repairer.repairerJobsGet(new JobRef().identity(missing), null)).getType());
    seen.put("bare_errors", List.of(
        refusal(NotFoundCode.class, () -> repairer.repairerJobsPartsInsert(new NewParts().identity(missing).parts(bumper), null)),
        refusal(BareBadRequestBody.class, () -> repairer.repairerJobsPartsInsert(nameless, null)).getBadRequestCode()));
    seen.put("tagged_error_beside_bare",
        refusal(BareBadRequestBody.class, () -> repairer.repairerJobsPartsInsert(nameless, "x".repeat(200)))
            .getBadRequestError().getType());
    seen.put("journal_has_responses",
        sandbox.requestsList(new RequestQuery(), null).getItems().stream().anyMatch(entry -> entry.getResponse() != null));
    seen.put("exported_jobs", sandbox.worldExport(Map.of(), null).getJobs().size());
    System.out.println(JSON.writeValueAsString(seen));
  }
}
