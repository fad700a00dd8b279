// Every trouble. This folder is the only place that names one.
import type { Trouble } from "../model.js";
import { CALLS } from "./calls.js";
import { CRASHES } from "./crashes.js";
import { EVENTS } from "./events.js";
import { ODDITIES } from "./oddities.js";
import { OUTAGES } from "./outages.js";
import { PAIRS } from "./pairs.js";
import { SUPPLIERS } from "./suppliers.js";

/** `--deep` picks its cases in this order, for as long as it has room. */
export const TROUBLES: Trouble[] = [...CALLS, ...OUTAGES, ...EVENTS, ...CRASHES, ...ODDITIES, ...SUPPLIERS, ...PAIRS];
