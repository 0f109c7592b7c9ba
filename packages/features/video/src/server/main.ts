import type { Channel } from "@baseimage-gui/web";
import { picklist } from "valibot";
import type { Offer, Showing, Wish } from "../protocol.ts";
import { EncoderManager } from "./encoder-manager.ts";

export const start = (): EncoderManager => new EncoderManager();

const TO_ALL = { needs: "view" } as const;

export const channel: Channel<Wish, Offer | Showing, EncoderManager> = {
  receives: { videoWish: { needs: "view", fields: { wish: picklist(["play", "busy", "stop"]) } } },
  sends: { videoOffer: TO_ALL, videoArea: TO_ALL, videoFrame: TO_ALL, videoCursor: TO_ALL, videoEnd: TO_ALL },
  open: (page, manager) => manager.admit(page),
};
