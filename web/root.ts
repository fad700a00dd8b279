/** The sandbox's root, with its last slash. Our scripts lie in its `assets/`, whatever prefix a proxy adds. */
export const ROOT = new URL("..", import.meta.url);

export const fromRoot = (path: string): string => ROOT.href + path;
