import { download } from "@baseimage-gui/file-manager/download";
import { keepOpen, openInNewTab, openSocket, own, type PageFeature, t, toast, webData } from "@baseimage-gui/page";
import { type Offer, webAddress } from "../protocol.ts";

const SHOWN_LENGTH = 100;

/** The host is never cut short, and a name before "@" is left out, so that neither can pose as another site. */
function describe({ protocol, host, pathname, search, hash }: URL): string {
  const rest = pathname + search + hash;
  const start = host ? `${protocol}//${host}` : protocol;
  return start + (rest.length > SHOWN_LENGTH ? `${rest.slice(0, SHOWN_LENGTH)}…` : rest);
}

function show(offer: Offer): void {
  if (offer.type === "file") {
    const action = { label: t("Download"), run: () => download(offer.address, offer.name) };
    toast(t("The application offers the file {name}", { name: own(offer.name) }), { stays: true, action });
    return;
  }
  const address = webAddress(offer.address);
  if (!address) return;
  const action = { label: t("Open"), run: () => openInNewTab(address) };
  toast(t("The application wants to open {address}", { address: own(describe(new URL(address))) }), {
    stays: true,
    action,
  });
}

export const links: PageFeature = () => {
  if (!webData().openLinks) return;
  keepOpen(() => {
    const socket = openSocket("links");
    socket.onmessage = ({ data }) => show(JSON.parse(data));
    return socket;
  });
};
