// The embedded engine beside the stubs, and the Worker beside the floor.
import { chart } from "./chart.mjs";
import { inTurn, median, ratio, spread } from "./figures.mjs";
import { inserts, reads, throughput } from "./load.mjs";
import { PLAN, WITH_RIFT } from "./plan.mjs";
import { EMPTY, EMPTY_IN_BATCHES, FLOOR, US, withServers, WORKER } from "./servers.mjs";
import { PEERS } from "./stubs.mjs";

/** @typedef {import("./page.mjs").Result} Result */

/** @returns {Promise<Result>} */
export async function againstStubs() {
  const names = [US, ...PEERS];
  const starts = await inTurn(PLAN.rounds, names, (name) =>
    withServers([name], async ([server]) => server.startMillis),
  );
  // The inserts get a server of their own, so that the reads don't pay for their heap.
  const stubs = ["WireMock", ...(WITH_RIFT ? ["Rift"] : [])];
  const calls = await withServers([US, US, EMPTY, EMPTY_IN_BATCHES, ...stubs], ([reader, writer, ...rest]) =>
    throughput([reads(reader), inserts(writer), ...rest.map(reads)]),
  );
  const loads = ["our reads", "our inserts", EMPTY, EMPTY_IN_BATCHES, ...stubs.map((name) => `${name}'s stub`)];
  const [, , empty, , wireMock] = calls;
  return {
    tables: {
      "Calls over HTTP": [
        ["load", "calls a second", "÷ the empty server's", "÷ WireMock's"],
        ...loads.map((load, at) => [load, spread(calls[at]), ratio(calls[at], empty), ratio(calls[at], wireMock)]),
      ],
      "Start-up": [
        ["server", "start to first answer, ms", "ours ÷ this"],
        ...names.map((name, index) => [name, spread(starts[index]), ratio(starts[0], starts[index])]),
      ],
    },
    chart: chart([
      {
        title: "Calls a second (more is better)",
        bars: loads.map((label, index) => ({
          label: label.replaceAll("`", ""),
          value: median(calls[index]),
          isOurs: index < 2,
        })),
      },
      {
        title: "Start-up in ms (less is better)",
        bars: names.map((label, index) => ({ label, value: median(starts[index]), isOurs: label === US })),
      },
    ]),
  };
}

/** @returns {Promise<Result>} */
export async function againstFloor() {
  // Ours starts first, since the floor answers with its body.
  const [ours, floor] = await withServers([WORKER, FLOOR], (servers) => throughput(servers.map(reads)));
  const table = [
    ["server", "reads a second", "÷ the floor"],
    [WORKER, spread(ours), ratio(ours, floor)],
    [FLOOR, spread(floor), ratio(floor, floor)],
  ];
  return { tables: { "The Worker": table } };
}
