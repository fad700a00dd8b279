import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { dateAndTime } from "../format.js";
import { Action } from "../parts/action.js";
import { Field } from "../parts/basics.js";
import { useSession } from "../session.js";

const TEN_YEARS_IN_MINUTES = 5_259_600;

export function Clock(): JSX.Element {
  const { frozen } = useSession().overview.world;
  const [minutes, setMinutes] = useState("15");
  return (
    <div class="control">
      <h3>Clock</h3>
      <div class="row">
        <form class="row">
          <Field
            label="Minutes"
            required
            type="number"
            min={1}
            max={TEN_YEARS_IN_MINUTES}
            value={minutes}
            set={setMinutes}
          />
          <Action
            method="clock.advance"
            body={{ seconds: Number(minutes) * 60 }}
            done={({ now }) => `It is now ${dateAndTime(now)}.`}
          >
            Advance
          </Action>
        </form>
        <Action method="clock.freeze" body={{ frozen: !frozen }}>
          {frozen ? "Unfreeze" : "Freeze"}
        </Action>
      </div>
    </div>
  );
}
