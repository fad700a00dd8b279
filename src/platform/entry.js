// The Worker's module: it starts the wasm and hands every event to it.
import * as rust from "#bindings";
import module from "#wasm";

rust.initSync({ module });

export default { fetch: rust.fetch };
export const TenantObject = rust.TenantObject;
