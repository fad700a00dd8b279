// What a run's baskets and orders held, by the API's answers.
import type { Schemas } from "../../types.js";
import type { Call, Trace } from "../model.js";
import { parsed } from "../trace.js";

export const BASKET = "repairer.jobs.baskets.latest.get";
export const ORDER = "repairer.procurements.insert";

export const orderIn = ({ method, status, response = "" }: Call): Schemas["Procurement"] | undefined =>
  method === ORDER && status === 200 ? parsed(response) : undefined;

export const offersIn = ({ calls }: Pick<Trace, "calls">): Schemas["Offer"][] =>
  calls.filter(({ method }) => method === BASKET).flatMap(({ response = "" }) => parsed(response)?.offers ?? []);

export const isSoldElsewhere = (partId: string, supplierId: string, calls: Call[]): boolean =>
  offersIn({ calls }).some((offer) => offer.part_id === partId && offer.supplier_id !== supplierId);

/** Whether a call asks for so many offers, and another supplier sells the part of one of them. */
export const isReplaceable =
  (leastLines: number) =>
  ({ method, body }: Call, calls: Call[]): boolean => {
    const ids: unknown = method === ORDER && parsed(body)?.offer_ids;
    if (!Array.isArray(ids) || ids.length < leastLines) return false;
    return offersIn({ calls }).some((it) => ids.includes(it.id) && isSoldElsewhere(it.part_id, it.supplier_id, calls));
  };
