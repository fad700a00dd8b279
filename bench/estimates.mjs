// A world of jobs that all have parts to order.
import { readFileSync } from "node:fs";

/** @type {{ vehicles: { chassis_number: string, parts: { name: string, offers: object[] }[] }[] }} */
const { vehicles } = JSON.parse(readFileSync(new URL("../seed/catalog.json", import.meta.url), "utf8"));

/**
 * Makes it 5,000 jobs of 12 parts, on all of the catalogue's vehicles. The last part of every tenth job is unknown.
 * @param {import("./http.mjs").Caller} call
 * @param {(name: string, job: number) => string} [written] how a job's estimate writes a part's name
 */
export async function withEstimates(call, written = (name) => name) {
  const world = JSON.parse(await call("world.export"));
  const jobs = Array.from({ length: 5000 }, (_, index) => {
    const { chassis_number, parts } = vehicles[index % vehicles.length];
    const stocked = parts.filter(({ offers }) => offers.length > 0);
    const names = Array.from({ length: 12 }, (__, place) => stocked[(index + place) % stocked.length].name);
    if (index % 10 === 0) names[11] = "Surfboard rack";
    return {
      id: crypto.randomUUID(),
      business_id: world.jobs[0].business_id,
      external_id: `JOB-${index}`,
      vehicle: { chassis_number },
      parts: names.map((name) => ({ id: crypto.randomUUID(), name: written(name, index) })),
    };
  });
  await call("world.import", { ...world, jobs });
  return call;
}
