import { isUtf8 } from "node:buffer";
import { peerOf } from "@baseimage-gui/http/proxies";
import { refuse } from "@baseimage-gui/http/refusal";
import { isUserName } from "../names.ts";
import type { Method } from "./method.ts";

export function headerLogin(header: string): Method {
  return {
    credentialOf: () => `header ${header}`,
    userIn({ headersDistinct }, { proxied }) {
      // Two mean that the proxy added its own to one that the client made up.
      const [value = "", another] = (proxied && headersDistinct[header.toLowerCase()]) || [];
      const bytes = Buffer.from(value, "latin1");
      return another === undefined && isUtf8(bytes) && isUserName(bytes.toString()) ? bytes.toString() : undefined;
    },
    meet: async ({ visitor, socket }, reply) =>
      refuse(reply, 403, (t) => ({
        what: t("These desktops are reached through single sign-on."),
        consequence: t("No trusted proxy has said who you are."),
        fix: visitor.proxied
          ? t("Have the proxy set the header {header}, once, to a name of up to 128 bytes.", { header })
          : t("Use the proxy's address. If you did, add {address} to {setting}.", {
              address: peerOf(socket),
              setting: "--trusted-proxies",
            }),
      })),
  };
}
