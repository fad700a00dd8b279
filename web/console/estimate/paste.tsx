// The dialog that takes a whole estimate, and shows how each row was read and matched before anything is added.
import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import type { Schemas } from "../../../js/types.js";
import type { JobFile } from "../data/reads.js";
import { type Read, useRead } from "../data/use-read.js";
import { counted, money, vehicleName } from "../format.js";
import { Action } from "../parts/action.js";
import { Badge, Choice, Loaded, Problem } from "../parts/basics.js";
import { Dialog } from "../parts/overlays.js";
import { useSession } from "../session.js";
import { textOf } from "./file.js";
import { type FirstNumber, type Part, readEstimate, type Row } from "./read.js";

type Match = Schemas["PartMatch"];

const PARTS_A_JOB = 200;
const SAMPLE = "Description, Part number, Qty, Price\nLH fog light, , 1, $145.00\n2 x Front bumper bracket LH";

const MISSES: Record<Schemas["UnmatchedReason"], string> = {
  unknown_vehicle: "unknown vehicle",
  unknown_part: "no match",
  ambiguous: "several parts fit",
  number_conflict: "name and number differ",
  not_stocked: "nobody sells it",
  out_of_stock: "out of stock",
  quantity_conflict: "two quantities",
  several_parts: "lists several parts",
};

function Matched({ match, isOnJob }: { match: Match | undefined; isOnJob: boolean }): JSX.Element | null {
  if (!match) return null;
  if (match.part)
    return (
      <>
        <Badge of="match" tone="good" /> {match.part.name} {isOnJob && <small>The job already has one.</small>}
      </>
    );
  return (
    <>
      <Badge of={MISSES[match.reason!]} tone="bad" />{" "}
      {match.candidates.length > 0 && <small>Nearest: {match.candidates.map(({ name }) => name).join(", ")}</small>}
    </>
  );
}

function Reading({ row: { text, part, price }, isTicked }: { row: Row; isTicked: boolean }): JSX.Element {
  if (!part || !isTicked) return <small class="pasted">{text}</small>;
  const details = [part.name && part.part_number, price && money(price)].filter(Boolean).join(" · ");
  return (
    <>
      <b>
        {part.quantity} × {part.name ?? part.part_number}
      </b>{" "}
      <small>{details}</small>
      <small class="pasted">{text}</small>
    </>
  );
}

/** By the part as JSON, so that an answer to an earlier text is never shown beside the wrong row. */
function useMatches(job: Schemas["Job"], parts: Part[]): Read<Map<string, Match>> {
  const { connect } = useSession();
  return useRead("matches", JSON.stringify([job.vehicle, parts]), async () => {
    if (parts.length === 0) return new Map<string, Match>();
    const { items } = await connect({ observer: true }).call("desk.parts.match", { job: job.id, parts });
    return new Map(items.map((match, place) => [JSON.stringify(parts[place]), match]));
  });
}

function Source({ text, set }: { text: string; set(text: string): void }): JSX.Element {
  const [complaint, complain] = useState("");
  async function take(file: File | undefined): Promise<void> {
    try {
      if (file) set(textOf(new Uint8Array(await file.arrayBuffer())));
      complain("");
    } catch (error) {
      complain((error as Error).message);
    }
  }
  return (
    <>
      <label class="field">
        <span>Rows from a spreadsheet, a CSV file or a PDF</span>
        <textarea
          rows={5}
          wrap="off"
          spellcheck={false}
          placeholder={SAMPLE}
          value={text}
          onInput={(event) => set(event.currentTarget.value)}
        />
      </label>
      <label class="field">
        <span>Or choose a CSV file</span>
        <input type="file" accept=".csv,.tsv,.txt,text/*" onChange={(it) => void take(it.currentTarget.files?.[0])} />
      </label>
      {complaint && (
        <p class="notice bad" role="alert">
          {complaint}
        </p>
      )}
    </>
  );
}

interface Props {
  file: JobFile;
  text: string;
  setText(text: string): void;
  close(): void;
}

export function PasteEstimate({
  file: { job, parts: held, basket, orders },
  text,
  setText,
  close,
}: Props): JSX.Element {
  const { repairer } = useSession().overview;
  const [failure, setFailure] = useState<Error>();
  const [chosenFirst, chooseFirst] = useState<FirstNumber>();
  /** By a row's text and how often that has come before, so that they outlast an edit to another row. */
  const [ticks, setTicks] = useState<Record<string, boolean>>({});
  const { rows, firstNumber } = useMemo(() => readEstimate(text, chosenFirst), [text, chosenFirst]);
  const shown = rows.slice(0, 2 * PARTS_A_JOB);
  const keys = shown.map(
    (row, place) => `${shown.slice(0, place).filter((it) => it.text === row.text).length} ${row.text}`,
  );
  const matches = useMatches(job, shown.flatMap(({ part }) => part ?? []).slice(0, PARTS_A_JOB));
  const matchOf = ({ part }: Row): Match | undefined => matches.data?.get(JSON.stringify(part));
  const isTicked = (row: Row, place: number): boolean =>
    Boolean(row.part) && (ticks[keys[place]] ?? (!row.leftOut || Boolean(row.mayBePart && matchOf(row)?.part)));
  const parts = shown.filter(isTicked).map(({ part }) => part!);
  const heldNames = new Set([...basket.offers, ...orders.flatMap(({ order }) => order.lines)].map(({ name }) => name));
  const room = PARTS_A_JOB - held.length;

  const line = (row: Row, place: number): JSX.Element => (
    <li key={keys[place]}>
      <label>
        <input
          type="checkbox"
          disabled={!row.part}
          checked={isTicked(row, place)}
          onChange={({ currentTarget: { checked } }) => setTicks({ ...ticks, [keys[place]]: checked })}
        />
        <span>
          <Reading row={row} isTicked={isTicked(row, place)} />
        </span>
      </label>
      <span>
        {row.leftOut && !isTicked(row, place) ? (
          <small>Left out. {row.leftOut}</small>
        ) : (
          <Matched match={matchOf(row)} isOnJob={heldNames.has(matchOf(row)?.part?.name ?? "")} />
        )}
      </span>
    </li>
  );
  return (
    <Dialog title={`Add an estimate to ${job.external_id}`} close={close}>
      <Source text={text} set={setText} />
      {firstNumber && (
        <Choice
          label="The number at the start of a row is"
          value={firstNumber}
          set={(value) => chooseFirst(value as FirstNumber)}
          options={[
            ["quantity", "its quantity"],
            ["line", "a line number"],
          ]}
        />
      )}
      <Loaded read={matches}>{() => null}</Loaded>
      {rows.length > 0 && (
        <ul class="rows" aria-label="How each row was read">
          {shown.map(line)}
        </ul>
      )}
      <small>
        Parts are matched to the catalogue for the job's vehicle: {vehicleName(job.vehicle)}. One with no match can be
        added, and put right afterwards. Prices are not sent, since each supplier quotes its own.
      </small>
      <div class="row foot">
        {failure && (
          <div class="notice bad" role="alert">
            <Problem error={failure} />
          </div>
        )}
        {parts.length > room || rows.length > shown.length ? (
          <p class="notice bad" role="alert">
            This job has room for {counted(room, "more part")}. Paste fewer rows, and put the rest on another job.
          </p>
        ) : (
          parts.length > 0 && (
            <Action
              primary
              method="repairer.jobs.parts.insert"
              as={repairer}
              body={{ identity: { id: job.id }, parts }}
              done={`Added ${counted(parts.length, "part")}.`}
              onDone={() => (setText(""), close())}
              onError={setFailure}
            >
              Add {counted(parts.length, "part")}
            </Action>
          )
        )}
        <button type="button" onClick={close}>
          Close
        </button>
      </div>
    </Dialog>
  );
}
