import { t } from "../languages/index.ts";
import { takeSecretParameter } from "../parameters.ts";
import { refreshWebData, webData } from "../web-data.ts";
import { CAUSES } from "./explanations.ts";
import { lastEnding, noteEnding } from "./last-ending.ts";
import { client, status } from "./state.ts";

/** It stays in this tab's history entry until it has been used, so that an early reload does not lose it. */
function takeFromAddress(): string | undefined {
  const password = takeSecretParameter("password");
  if (password !== undefined) history.replaceState({ password }, "");
  return history.state?.password;
}

/** noVNC takes each character for one byte, and the container keeps its password in UTF-8. */
export const asBytes = (password: string): string =>
  String.fromCharCode(...new TextEncoder().encode(password).subarray(0, 8));

/** The VNC password. It is kept in memory for reconnecting, until a session takes its place. */
export class Password {
  #known = takeFromAddress();
  #typing: Promise<string> | undefined;
  #problem: string | undefined;
  #wasSent = false;

  constructor() {
    // An address that differs only in its fragment loads no page.
    addEventListener("hashchange", () => this.#onNewAddress());
    addEventListener("focus", () => void this.#lookForSession());
    document.addEventListener("visibilitychange", () => void this.#lookForSession());
  }

  /** Whether to give our own server the password, for a session. One who may only watch can bring a better one. */
  get isToBeTraded(): boolean {
    const { vncPassword, isRemembered, guest } = webData();
    return vncPassword !== undefined && (!isRemembered || (guest !== undefined && this.#known !== undefined));
  }

  /** The prompt outlives a connection: the server does not wait for ever. */
  async get(): Promise<string> {
    this.#known ??= await this.#prompt();
    this.#wasSent = true;
    return this.#known;
  }

  /** From now on, a reload does without it. */
  markUsed(): void {
    if (history.state?.password !== undefined) history.replaceState(null, "");
  }

  forget(): void {
    this.markUsed();
    this.#known = undefined;
  }

  /** Resolves at once, unless the user is being asked, and says which it was. */
  async typed(): Promise<boolean> {
    return (await this.#typing) !== undefined;
  }

  /** Takes note of how a connection ended. True if it was for the password, which the user is then asked for. */
  wasRefused(reason: string | undefined): boolean {
    const isOurs = this.#wasSent && reason !== undefined;
    this.#wasSent = false;
    if (!isOurs) return false;
    this.forget();
    this.#problem = /too many/i.test(reason)
      ? t("Too many wrong passwords. Wait a few seconds, and try again.")
      : t("Incorrect password.");
    return true;
  }

  #onNewAddress(): void {
    const password = takeFromAddress();
    if (password === undefined) return;
    const current = status.peek();
    this.#known = password;
    if (current.name === "password") current.submit?.(password);
    else if (this.isToBeTraded) client.peek()?.disconnect();
    else if (current.name === "connected") this.markUsed();
  }

  /** The user may have given the password in another tab. */
  async #lookForSession(): Promise<void> {
    if (!this.#typing || document.hidden || !this.isToBeTraded) return;
    const answer = await refreshWebData();
    const isStillAsking = this.#typing !== undefined;
    if (answer === "changed" || (isStillAsking && webData().isRemembered)) location.reload();
  }

  #prompt(): Promise<string> {
    this.#typing ??= new Promise((resolve) => {
      const submit = (password: string): void => {
        this.#typing = undefined;
        this.#problem = undefined;
        noteEnding(undefined);
        // The form stays until the server has answered, since a password manager takes its removal for a success.
        status.value = { name: "password" };
        resolve(password);
      };
      const ending = lastEnding();
      status.value = { name: "password", problem: this.#problem ?? (ending && CAUSES[ending]), submit };
    });
    return this.#typing;
  }
}
