/**
 * Makes `instanceof` hold for errors from another copy of the class. A program gets two copies when it both imports
 * and requires the package.
 */
export function shareIdentity(errorClass: { prototype: Error }, name: string): void {
  const mark = Symbol.for(`rails-sandbox.${name}`);
  Object.defineProperty(errorClass.prototype, mark, { value: true });
  Object.defineProperty(errorClass, Symbol.hasInstance, {
    value(this: object, value: unknown): boolean {
      // A user's subclass inherits this method, and must not match every error of ours.
      if (this !== errorClass) return Function.prototype[Symbol.hasInstance].call(this, value);
      return mark in Object(value);
    },
  });
}
