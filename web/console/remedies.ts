// Each remedy in the page's words. The API's own name methods, fields and ids, which no form here has.
import { dateAndTime, money } from "./format.js";

/** `npm run generate` writes it from src/remedy.rs. */
type Samples = typeof import("./remedies.json");

type Arguments<Sample> = { [Name in keyof Sample]: Sample[Name] extends object ? keyof Sample[Name] : Sample[Name] };

/** What the forms call a field, where that isn't its name. */
const LABELS: Record<string, string> = {
  external: "Reference",
  unit_price: "Price",
  expected_at: "Expected on",
  url: "Consumer",
  to: "The new tenant's name",
  event_type: "Event",
  confirms_after_seconds: "Confirm after",
  orders_every_seconds: "Order every",
  seconds: "The step in seconds",
};

export const capitalized = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

export const withFullStop = (text: string): string => (/[.?]$/.test(text) ? text : `${text}.`);

function labelOf(path: string): string {
  const field = path.split(".").at(-1)!.split("[")[0];
  return LABELS[field] ?? capitalized(field.replaceAll("_", " "));
}

const GONE: Record<Arguments<Samples["look_up"]>["missing"], string> = {
  job: "That job is gone. The world may have been reset.",
  part: "That part is no longer on the job. Somebody else may have deleted it.",
  offer: "That offer is gone. Somebody else may have changed the job, so look at the offers again.",
  order: "That order is gone. The world may have been reset.",
  line: "That part is not on this order.",
  return: "That return is gone. The world may have been reset.",
  event: "That event is no longer kept.",
  fault: "That fault is already used up or removed.",
  integration: "That credential is gone. It may have been revoked, or the world reset.",
  business: "That business is gone. The world may have been reset.",
};

const WORDS: { [Type in keyof Samples]: (remedy: Arguments<Samples[Type]>) => string } = {
  correct_field: ({ path, complaint }) => withFullStop(`${labelOf(path)}: ${complaint}`),
  look_up: ({ missing }) => GONE[missing],
  use_another_reference: ({ reference }) =>
    `You already have a job "${reference}". Use another reference, or pick that job from the list.`,
  cancel_order: ({ part }) => `“${part}” is on an order, so it can't change. Cancel that order first.`,
  return_part: ({ part }) =>
    `“${part}” is on a confirmed order, so it can't change. Send it back under “Return parts” instead.`,
  keep_what_is_bought: ({ part, bought, adds_other }) =>
    `The job already has ${bought} of “${part}” bought or ordered, so it can't ${adds_other ? "become another part" : "be deleted"}. Set its quantity to ${bought} ${adds_other ? "and add the other part" : "if the job needs no more"}.`,
  leave_part_out: ({ part }) => `“${part}” is already on an order. Leave it out, or cancel that order.`,
  take_other_offer: ({ part }) => `The supplier has run out of “${part}”. Take another offer.`,
  await_quote: ({ until }) => `The supplier will not make that offer until ${dateAndTime(until)}.`,
  read_order: ({ is_cancelled }) => `This order is already ${is_cancelled ? "cancelled" : "confirmed"}.`,
  order_elsewhere: () => "That part was dropped from this order, which is final. The repairer can order it elsewhere.",
  await_new_order: () => "This order is cancelled, so its lines can't change.",
  place_new_order: () => "This order was cancelled, and has no invoice. Place a new order.",
  back_order_or_return: () =>
    "This order is confirmed, so no line can be dropped. Back-order the line, or have the repairer return it.",
  await_confirmation: () => "This order has no invoice yet. Its supplier must confirm it first.",
  accept_new_total: ({ total }) =>
    `The supplier has changed the invoice to ${money(total)}. Look at it again, and accept that if you agree.`,
  accept_new_revision: () => "The supplier has changed the invoice. Look at it again, and accept it if you agree.",
  cancel_instead_of_return: () => "Only parts of a confirmed order can be returned. Cancel this order instead.",
  read_return: ({ is_accepted }) => `This return is already ${is_accepted ? "accepted" : "rejected"}.`,
  name_tenant: () => "Everyone shares the base world of a public sandbox. Name a tenant at the top of this page.",
  fork_elsewhere: () => "That tenant is in use. Choose a new name, or open it and import into it.",
  reset_world: () => "This world's stored data is damaged. Reset it, or name another tenant at the top of this page.",
  end_fault: () => "A fault that is set in this world has revoked this key. Remove the fault under Controls.",
  turn_on_autopilot: () =>
    "Only the autopilot's supplier acts on this fault, and it is off, so nothing has come of it. Turn it on under Controls, by giving it a time to confirm after.",
  subscribe: () => "Nobody is subscribed, so the event was sent to no consumer. Subscribe, and then replay it.",
  subscribe_to_probe: () => "Nobody is subscribed, so there is nothing to probe. Subscribe first.",
  listen: () =>
    "A public sandbox can't reach your machine, so events are recorded but not sent. Forward them with: rails-sandbox listen --forward-to <your URL>",
  write_http_url: () => "Consumer: that is not an http or https URL. Write one such as http://localhost:3000/webhooks",
  remove_password: () => "Consumer: the URL holds a user name or password. Remove what stands before the @.",
  allow_host: () =>
    "Consumer: that host is not allowed. Write localhost or 127.0.0.1, or add the host to the sandbox's setting WEBHOOK_ALLOWED_HOSTS.",
  probe: () => "Click Probe under Webhooks.",
};

/** Nothing for a remedy of a release that is newer than this page. */
export function inPageWords(remedy: { type: string } | undefined): string | undefined {
  return remedy && WORDS[remedy.type as keyof Samples]?.(remedy as never);
}
