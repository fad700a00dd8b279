import type { JSX } from "preact";
import type { Schemas } from "../../../js/types.js";
import { Action } from "../parts/action.js";
import { Empty } from "../parts/basics.js";

export function MissingCredential({ business }: { business: Schemas["Business"] | undefined }): JSX.Element {
  if (!business) return <Empty>Nobody in this world can act for this side. Reset it under Controls.</Empty>;
  return (
    <Empty>
      <p>{business.name} has no credential yet.</p>
      <Action primary method="credentials.insert" body={{ business_id: business.id }}>
        Create a credential
      </Action>
    </Empty>
  );
}
