// What worker-build makes.
declare module "#worker" {
  class Handler {
    fetch(request: Request): Promise<Response>;
  }
  export { Handler as default, Handler as TenantObject };
}

// The runtime dispatches this event, but its types leave it out.
declare function addEventListener(type: "error", listener: (event: ErrorEvent) => void): void;
