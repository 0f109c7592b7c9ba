import type { BuiltInVariable } from "@baseimage-gui/supervisor";
import type { DesktopFlavour } from "../context.ts";

export const featuresFlavour: DesktopFlavour = {};

export const featuresVariables: Record<string, BuiltInVariable> = {};
