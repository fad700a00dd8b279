/** The page, with ways to use it as a person would: by what things say. */
export function driving(page) {
  const part = (name) => page.getByRole("region", { name, exact: true });
  return {
    page,
    part,
    click: (name) => page.getByRole("button", { name, exact: true }).click(),
    fill: (label, value) => page.getByLabel(label, { exact: true }).fill(value),
    tab: (name) => page.getByRole("tab", { name }).click(),
    see: (text, where) => (where ? part(where) : page).getByText(text).first().waitFor(),
    clipboard: () => page.evaluate("navigator.clipboard.readText()"),
  };
}
