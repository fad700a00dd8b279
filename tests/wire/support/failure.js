import { expect } from "vitest";

/** Even an answer of last resort is JSON that a browser may read, with an id and a hint. */
export function expectUsualHeaders({ headers }) {
  expect(Object.fromEntries(headers)).toMatchObject({
    "content-type": "application/json",
    "x-request-id": expect.stringMatching(/^req_[0-9a-f]{32}$/),
    "x-partifact-hint": expect.any(String),
    "access-control-allow-origin": "*",
  });
}

export function expectFailure(answer, status) {
  const expected = status === 500 ? [500, '{"type":"internal"}'] : [503, '{"type":"unavailable"}'];
  expect([answer.status, answer.text]).toEqual(expected);
  expect(answer.hint).toContain("retry");
  expectUsualHeaders(answer);
}
