// build/index.js
declare module "#sandbox" {
  const worker: { fetch(request: Request, env: unknown, context: ExecutionContext): Promise<Response> };
  export default worker;
  export class TenantObject {
    constructor(state: DurableObjectState, env: unknown);
    alarm(): void;
  }
}
