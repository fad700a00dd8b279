// What worker-build makes.
declare module "#worker" {
  class Handler {
    fetch(request: Request): Promise<Response>;
  }
  export { Handler as default, Handler as TenantObject };
}

// What scripts/lib/assets.mjs makes.
declare module "#assets" {
  const assets: Record<string, string>;
  export default assets;
}

// The runtime dispatches this event, but its types leave it out.
declare function addEventListener(type: "error", listener: (event: ErrorEvent) => void): void;
