import type { Channel, ServerContext } from "@baseimage-gui/web";
import { picklist } from "valibot";
import type { Offer, Painting, PicturesWish, Showing, VideoWish } from "../protocol.ts";
import type { Values } from "../settings.ts";
import { EncoderManager } from "./encoder-manager.ts";

export const start = ({ settings }: ServerContext<Values>): EncoderManager => new EncoderManager(settings.WEB_VIDEO);

const TO_ALL = { needs: "view" } as const;

export const channel: Channel<PicturesWish | VideoWish, Offer | Painting | Showing, EncoderManager> = {
  receives: {
    picturesWish: { needs: "view", fields: { wish: picklist(["paint", "pause", "failed"]) } },
    videoWish: { needs: "view", fields: { wish: picklist(["play", "busy", "stop"]) } },
  },
  sends: {
    ...{ picturesOffer: TO_ALL, picturePart: TO_ALL, picturesEnd: TO_ALL, pointer: TO_ALL, pointerShape: TO_ALL },
    picture: { ...TO_ALL, isPicture: true },
    ...{ videoArea: TO_ALL, videoFrame: TO_ALL, videoEnd: TO_ALL },
  },
  open: (page, manager) => manager.admit(page),
};
