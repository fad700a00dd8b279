// A job and a catalogue at their limits, with names that are slow to match.

/** @param {number} seed @returns {string} nearly 1,000 characters of words that other such names share in part */
function longName(seed) {
  const letters = (/** @type {number} */ number) => number.toString(26).replace(/\d/g, (digit) => "qrstuvwxyz"[+digit]);
  return Array.from({ length: 140 }, (_, place) => letters(2e7 + ((seed + place * 7) % 400) * 457_000))
    .join(" ")
    .slice(0, 999);
}

export const LONG_QUERY = longName(3);

/** Gives the seeded job 200 such parts, and a vehicle with 1,000. @param {import("./http.mjs").Caller} call */
export async function withLongNames(call) {
  const world = JSON.parse(await call("world.export"));
  const offers = [{ supplier_id: world.businesses[1].id, condition: "oem", unit_price: "9.00", lead_time_days: 1 }];
  const parts = Array.from({ length: 1000 }, (_, place) => ({
    name: longName(place),
    part_number: `P${place}`,
    offers,
  }));
  world.vehicles = [{ chassis_number: "LONG", make: "Trekka", model: "Van", year: 1968, parts }];
  world.jobs[0].vehicle = { chassis_number: "LONG" };
  world.jobs[0].parts = parts.slice(0, 200).map(({ name }) => ({ id: crypto.randomUUID(), name: name.slice(8) }));
  await call("world.import", world);
  return call;
}
