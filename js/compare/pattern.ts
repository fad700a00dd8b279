// Reads a schema's pattern, which its author may have written for Python, Go, Rust or Java.

const LEADING_FLAGS = /^(\^?)\(\?([ims]+)\)/;
const ANCHORS: Record<string, string> = { A: "^", z: "$", Z: "$" };
/** Outside Unicode mode JavaScript takes these for plain letters and brackets. */
const MISREAD = /\\[aeghijlmopqyACE-RT-VX-Z]|\[:\^?[a-z]+:\]/;

function translated(pattern: string): string {
  return pattern.replaceAll(/\\(.)|\(\?P<|\(\?P=(\w+)\)/gs, (whole, escaped?: string, group?: string) => {
    if (escaped === undefined) return group ? `\\k<${group}>` : "(?<";
    // Unicode mode refuses a needless escape, such as `\_`.
    if (/[ -/:-@[-`{-~]/.test(escaped)) return `\\x${escaped.charCodeAt(0).toString(16)}`;
    return ANCHORS[escaped] ?? whole;
  });
}

function compiled(source: string, flags: string): RegExp | undefined {
  try {
    return new RegExp(source, flags);
  } catch {
    return undefined;
  }
}

/** Nothing if JavaScript can't give it the meaning that it had. */
export function readPattern(pattern: string): RegExp | undefined {
  const [, , flags = ""] = LEADING_FLAGS.exec(pattern) ?? [];
  const source = translated(pattern.replace(LEADING_FLAGS, "$1"));
  return compiled(source, `u${flags}`) ?? (MISREAD.test(source) ? undefined : compiled(source, flags));
}
