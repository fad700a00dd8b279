// The Worker's module. The JavaScript of this folder waits and carries; the wasm decides.
import assets from "#assets";
import * as rust from "#bindings";
import module from "#wasm";
import { fetch } from "./door.js";

rust.initSync({ module });
for (const [name, text] of Object.entries(assets)) rust.addAsset(name, text);

export default { fetch };
export { TenantObject } from "./object.js";
