// What the application clears from its clipboard, as a password manager does, goes from this computer's too.
import { toast } from "../components/toasts.tsx";
import { t } from "../languages/index.ts";
import { fingerprint } from "./content.ts";
import type { CopyOrder } from "./copy-order.ts";
import { lookAtLocal, readPermission } from "./local.ts";

export class TakeBack {
  readonly #order: CopyOrder;
  readonly #clear: () => Promise<boolean>;
  #dismissOffer: (() => void) | undefined;

  constructor(order: CopyOrder, clear: () => Promise<boolean>) {
    [this.#order, this.#clear] = [order, clear];
  }

  /** To be called whenever the browser may have begun to allow it: at a key, a click, a paste and a return. */
  readonly attempt = async (): Promise<void> => {
    const order = this.#order;
    if (order.takeBack !== "no" && readPermission.value === "granted") {
      const found = await lookAtLocal();
      if (!found) return;
      order.sawLocal(await fingerprint(found.content));
    }
    if (order.takeBack === "yes") await this.#clear();
    if (order.takeBack === "ifStillThere") this.#offer();
    else if (order.takeBack === "no") {
      this.#dismissOffer?.();
      this.#dismissOffer = undefined;
    }
  };

  /** The user may have copied something else in another window, and only they know. */
  #offer(): void {
    const run = async (): Promise<unknown> =>
      (await this.#clear()) ||
      toast(t("The browser forbids that here. Copy something else instead."), { kind: "error" });
    this.#dismissOffer ??= toast(t("The application has cleared what you copied. Your computer may still have it."), {
      action: { label: t("Clear"), run },
      // The user is in another window, and may be there for long.
      stays: true,
    });
  }
}
