import type { JSX } from "preact";
import { Copy } from "../parts/basics.js";
import { addressOf, type Side } from "../place.js";
import { useSession } from "../session.js";

/** Each side has an address by itself, for a second person or a second window. */
export function SideLinks(): JSX.Element {
  const { place } = useSession();
  const link = (side: Side | undefined, caption: string): JSX.Element => (
    <a href={addressOf({ ...place, side })} aria-current={side === place.side && "page"}>
      {caption}
    </a>
  );
  const copy = (side: Side): JSX.Element => (
    <Copy text={addressOf({ ...place, side })}>
      <span class="unseen">Link to the {side}'s side</span>
    </Copy>
  );
  return (
    <nav class="side-links" aria-label="Sides">
      {link(undefined, "Both sides")}
      {link("repairer", "Repairer alone")}
      {copy("repairer")}
      {link("supplier", "Supplier alone")}
      {copy("supplier")}
    </nav>
  );
}
