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
  export function route(head: string, env: unknown): Response | string;
  export class TenantObject {
    constructor(state: DurableObjectState, env: unknown);
    serve(head: string, over: number, bytes: Uint8Array): Response | Promise<Response>;
    adopt(exported: Uint8Array): Response;
    countWatchers(): void;
    alarm(): void;
  }
}

// The runtime has these, and TypeScript's library doesn't yet.
interface Uint8Array {
  toBase64(): string;
}
interface Uint8ArrayConstructor {
  fromBase64(text: string): Uint8Array;
}
