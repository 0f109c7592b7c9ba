import { EventEmitter } from "node:events";
import type { Pacer } from "@baseimage-gui/pacing";
import type { Visitor } from "../access/visitor.ts";

/** Tells features of each page that has been let in to the screen. Guests who may only watch are among them. */
export const pages = new EventEmitter<{ page: [pacer: Pacer, visitor: Visitor] }>();
