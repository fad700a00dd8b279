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
