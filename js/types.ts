// Names for what the build generates from openapi.json.
import type { components, operations, webhooks } from "./generated/openapi.js";

type Json<Message> = Message extends { content: { "application/json": infer Body } } ? Body : never;

/** Every record, such as `Schemas["Job"]`. */
export type Schemas = components["schemas"];
/** The operations named `on.…` are the webhooks, which nobody can call. */
export type MethodName = Exclude<keyof operations, `on.${string}`>;
export type RequestOf<M extends MethodName> = Json<operations[M]["requestBody"]>;
export type ResponseOf<M extends MethodName> = Json<operations[M]["responses"][200]>;
export type PagedMethod = { [M in MethodName]: ResponseOf<M> extends { pagination: unknown } ? M : never }[MethodName];
export type ItemOf<M extends MethodName> = ResponseOf<M> extends { items: (infer Item)[] } ? Item : never;
export type WebhookEvent = Json<webhooks[keyof webhooks]["post"]["requestBody"]>;

type CodeOf<Body> = Body extends { type: infer Code } ? Code : Body extends { reason: infer Reason } ? Reason : Body;

/** `malformed_response` is the client's own, for an answer that it can't read. */
export type ErrorType =
  | CodeOf<Json<components["responses"][keyof components["responses"]]>>
  | "unknown_method"
  | "method_not_allowed"
  | "malformed_response";

/** What the watch socket sends. */
export type WatchMessage =
  | { type: "hello"; sequence: number; missed: boolean }
  | ({ type: "event"; replay: boolean } & Pick<
      Schemas["Event"],
      "sequence" | "id" | "event_type" | "integration_id" | "body" | "signature"
    >)
  | { type: "change"; world: boolean; requests: boolean }
  | { type: "seeded" | "reset" | "expired" };
