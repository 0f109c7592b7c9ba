import type { ComponentType, JSX } from "preact";
import { badges, cards, type Slot } from "../slots.ts";
import { keepFocus } from "./keep-focus.ts";

const contentOf = (slot: Slot<ComponentType>): JSX.Element[] =>
  slot.value.map(({ key, item: Item }) => <Item key={key} />);

export function Notices(): JSX.Element {
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: It only keeps the keyboard where it is.
    <div class="notice-area" onMouseDown={keepFocus}>
      <div class="badges" aria-live="polite">
        {contentOf(badges)}
      </div>
      <div class="cards" aria-live="polite">
        {contentOf(cards)}
      </div>
    </div>
  );
}
