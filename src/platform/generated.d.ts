// What scripts/build.mjs puts behind these names.
declare module "#wasm" {
  const module: WebAssembly.Module;
  export default module;
}

declare module "#assets" {
  const assets: Record<string, string>;
  export default assets;
}

declare module "#bindings" {
  export function addAsset(name: string, text: string): void;
  export function initSync(options: { module: WebAssembly.Module }): void;
  export function fetch(request: Request, env: unknown, context: ExecutionContext): Promise<Response>;
  export class TenantObject {
    constructor(state: DurableObjectState, env: unknown);
    serve(head: string, over: number, bytes: Uint8Array): Response | Promise<Response>;
    adopt(exported: string): Response;
    countWatchers(): void;
    alarm(): void;
  }
}
