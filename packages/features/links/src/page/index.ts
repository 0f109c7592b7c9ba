import { addCard, followPending, type PageFeature, webData } from "@baseimage-gui/page";
import { Cards, showOffer } from "./cards.tsx";

export const links: PageFeature = () => {
  if (!webData().openLinks) return;
  addCard(Cards);
  followPending("links", showOffer);
};
