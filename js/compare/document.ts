// An OpenAPI document, and the references within it.
import { type Fields, isObject, keyAt, listOf } from "./json.js";

export class Document {
  /** The references that lead out of the document, or nowhere. What they stand for is not checked. */
  readonly unfollowed = new Set<string>();
  readonly root: Fields;
  readonly isVersion30: boolean;

  constructor(root: Fields, isVersion30: boolean) {
    this.root = root;
    this.isVersion30 = isVersion30;
  }

  /** What one reference leads to, which may be another. */
  target(reference: unknown): unknown {
    if (typeof reference !== "string" || !reference.startsWith("#/")) return undefined;
    let found: unknown = this.root;
    for (const step of reference.slice(2).split("/")) {
      const decoded = step.replaceAll(/(%[\da-f]{2})+/gi, (it) =>
        Buffer.from(it.replaceAll("%", ""), "hex").toString(),
      );
      const key = keyAt(decoded);
      found = found instanceof Object && Object.hasOwn(found, key) ? (found as Fields)[key] : undefined;
    }
    return found;
  }

  /** What a reference stands for, or the value itself. A schema may be `true` or `false`. */
  lookUp(value: unknown): unknown {
    const seen = new Set<unknown>();
    while (isObject(value) && typeof value.$ref === "string") {
      const next = seen.has(value) ? undefined : this.target(value.$ref);
      if (next === undefined) this.unfollowed.add(value.$ref);
      seen.add(value);
      value = next;
    }
    return value;
  }

  /** The same, for what must be an object. */
  follow(value: unknown): Fields | undefined {
    const found = this.lookUp(value);
    return isObject(found) ? found : undefined;
  }

  /** A schema, and all that it takes in by `$ref` and `allOf`. */
  partsOf(schema: unknown): Fields[] {
    const parts = new Set([schema].filter(isObject));
    for (const part of parts) {
      for (const inner of [this.target(part.$ref), ...listOf(part.allOf)].filter(isObject)) parts.add(inner);
    }
    return [...parts];
  }
}
