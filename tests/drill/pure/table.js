// Tests written as rows: a title, a case's id, a trace, the verdict in short, and what else the verdict must hold.
import { expect, test } from "vitest";
import { inShort, judged } from "./traces.js";

export const FAILS = { exit: 1, parts: [] };
export const TWICE = { parts: ["Hood", "Hood"] };
export const APP = { app: { outputs: [] } };

export const table = (rows) =>
  test.for(rows)("%s", ([, id, run, expected, details = {}]) => {
    const verdict = judged(id, run);
    expect(inShort(verdict)).toBe(expected);
    expect(verdict).toMatchObject(details);
  });

export const seen = (...problems) => ({ problems: expect.arrayContaining(problems) });
