// What wasm-bindgen makes.
declare module "#bindings" {
  export function initSync(source: { module: WebAssembly.Module }): void;
  export function __wbg_reset_state(): void;
  /** The `worker` crate counts the instances. Like any call, this replaces one that the bindings have seen fail. */
  export function __worker_init_state(): { instanceId: number };
  export function fetch(request: Request, env: unknown, context: ExecutionContext): Promise<Response>;
  export class TenantObject {
    constructor(state: DurableObjectState, env: unknown);
    fetch(request: Request): Promise<Response>;
    alarm(): Promise<unknown>;
    webSocketMessage(...event: unknown[]): Promise<void>;
    webSocketClose(...event: unknown[]): Promise<void>;
    webSocketError(...event: unknown[]): Promise<void>;
  }
}

declare module "*.wasm" {
  const module: WebAssembly.Module;
  export default module;
}

// What scripts/lib/assets.mjs makes.
declare module "#assets" {
  const assets: Record<string, string>;
  export default assets;
}

// The runtime dispatches this event, but its types leave it out.
declare function addEventListener(type: "error", listener: (event: ErrorEvent) => void): void;
