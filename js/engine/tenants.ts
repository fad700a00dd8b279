import { type Client, createClient, type Credential } from "../client.js";

export interface Tenant {
  name: string;
  /** A base URL that leads to this tenant, for code that can set nothing else. */
  url: string;
  repairer: Client;
  supplier: Client;
  control: Client;
}

export interface Credentials {
  repairer?: Credential;
  supplier?: Credential;
}

export interface Connection {
  baseUrl: string;
  token: string | undefined;
  fetch?: typeof fetch;
}

/** Makes a sandbox's `tenant` method. */
export function tenantMaker(connection: Connection, credentials: Credentials): (name?: string) => Tenant {
  return (name = crypto.randomUUID()) => {
    const clientOf = (credential?: Credential): Client =>
      createClient({ ...connection, token: connection.token?.trim(), tenant: name, credential });
    const control = clientOf();
    return {
      name,
      url: control.url,
      control,
      repairer: clientOf(credentials.repairer),
      supplier: clientOf(credentials.supplier),
    };
  };
}
