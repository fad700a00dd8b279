// build/worker/index.js
declare module "#sandbox" {
  export default class Entrypoint {
    fetch(request: Request): Promise<Response>;
  }
  export class TenantObject {
    constructor(state: DurableObjectState, env: unknown);
    fetch(request: Request): Promise<Response>;
    alarm(): Promise<void>;
  }
}
