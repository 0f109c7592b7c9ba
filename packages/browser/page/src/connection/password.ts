import { t } from "../languages/index.ts";
import { textParameter } from "../parameters.ts";
import { status } from "./state.ts";

/** The VNC password. It is kept in memory only, for reconnecting. */
export class Password {
  #known = textParameter("password");
  #typing: Promise<string> | undefined;
  #problem: string | undefined;
  #wasSent = false;

  /** The prompt outlives a connection: the server does not wait for ever. */
  async get(): Promise<string> {
    this.#known ??= await this.#prompt();
    this.#wasSent = true;
    return this.#known;
  }

  /** Resolves at once, unless the user is being asked. */
  async typed(): Promise<void> {
    await this.#typing;
  }

  /** Takes note of how a connection ended. True if it was for the password, which the user is then asked for. */
  wasRefused(reason: string | undefined): boolean {
    const isOurs = this.#wasSent && reason !== undefined;
    this.#wasSent = false;
    if (!isOurs) return false;
    this.#known = undefined;
    this.#problem = /too many/i.test(reason) ? reason : t("Incorrect password.");
    return true;
  }

  #prompt(): Promise<string> {
    this.#typing ??= new Promise((resolve) => {
      const submit = (password: string): void => {
        this.#typing = undefined;
        this.#problem = undefined;
        status.value = { name: "connecting" };
        resolve(password);
      };
      status.value = { name: "password", problem: this.#problem, submit };
    });
    return this.#typing;
  }
}
