// Cuts the API reference into a section for each method and type. The core joins those into a page for each.

export const REFERENCE = "api-reference";

/** @typedef {{ heading: string, path: string, text: string }} Section */

/** As in src/manual/excerpt.rs. @param {string} heading */
const pageName = (heading) => (heading.startsWith("Type ") ? heading.toLowerCase().replace(" ", "-") : heading);

/** @param {string} source @returns {{ opening: string, groups: { opening: string, sections: Section[] }[] }} */
export function cutReference(source) {
  const [opening, ...groups] = source.split(/^(?=## )/m);
  const section = (/** @type {string} */ text) => {
    const heading = text.slice(0, text.indexOf("\n"));
    return { heading, path: `/docs/${REFERENCE}/${pageName(heading)}`, text };
  };
  return {
    opening,
    groups: groups.map((group) => {
      const [start, ...sections] = group.split(/^### /m);
      return { opening: start, sections: sections.map(section) };
    }),
  };
}

/** The first sentence of a method's description. @param {Section} section */
export const summaryOf = ({ text }) => text.split("\n")[2].replace(/\. .*/, ".");
