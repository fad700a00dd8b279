// The embedded engine beside the stubs, and the Worker beside the floor.
import { chart } from "./chart.mjs";
import { inTurn, median, ratio, spread } from "./figures.mjs";
import { inserts, reads, throughput } from "./load.mjs";
import { PLAN } from "./plan.mjs";
import { FLOOR, PEERS, US, withServers, WORKER } from "./servers.mjs";

/** @typedef {import("./page.mjs").Result} Result */

/** @returns {Promise<Result>} */
export async function againstStubs() {
  const names = [US, ...PEERS];
  const starts = await inTurn(PLAN.rounds, names, (name) =>
    withServers([name], async ([server]) => server.startMillis),
  );
  // The inserts get a server of their own, so that the reads don't pay for their heap.
  const calls = await withServers([US, US, "WireMock"], ([reader, writer, stub]) =>
    throughput([reads(reader), inserts(writer), reads(stub)]),
  );
  const loads = ["our reads", "our inserts", "WireMock's stub"];
  return {
    tables: {
      "Calls over HTTP": [
        ["load", "calls a second", "÷ WireMock's"],
        ...loads.map((load, index) => [load, spread(calls[index]), ratio(calls[index], calls[2])]),
      ],
      "Start-up": [
        ["server", "start to first answer, ms", "ours ÷ this"],
        ...names.map((name, index) => [name, spread(starts[index]), ratio(starts[0], starts[index])]),
      ],
    },
    chart: chart([
      {
        title: "Calls a second (more is better)",
        bars: loads.map((label, index) => ({ label, value: median(calls[index]), isOurs: index < 2 })),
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
