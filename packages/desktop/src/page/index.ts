import type { BuiltInVariable } from "@baseimage-gui/supervisor";
import type { DesktopFlavour } from "../context.ts";

export const pageFlavour: DesktopFlavour = {};

export const pageVariables: Record<string, BuiltInVariable> = {};
