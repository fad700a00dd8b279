// Builds HTML in which a user's text stays text.
import { printable } from "../../printable.js";
import { escaped } from "../words.js";

/** It is safe to put into a page. Anything else is escaped on its way in. */
export class Markup {
  constructor(readonly text: string) {}
}

export type Content = Markup | string | false | undefined | Content[];

const render = (content: Content): string =>
  Array.isArray(content)
    ? content.map(render).join("")
    : content instanceof Markup
      ? content.text
      : escaped(printable(content || ""));

export const markup = (pieces: TemplateStringsArray, ...values: Content[]): Markup =>
  new Markup(pieces.map((piece, index) => piece + render(values[index])).join(""));
