import { flag, oneOf, whole } from "./parameters.ts";
import { preference } from "./remember.ts";

export const LOG_LEVELS = ["error", "warn", "info", "debug"] as const;
export type ResizeMode = "off" | "scale" | "remote";

/** Each is also a parameter of the page's address, by the name given here. */
export const preferences = {
  /** Undefined leaves it to the size of the window: see screen/fit.ts. */
  resize: preference<ResizeMode | undefined>("resize", oneOf("off", "scale", "remote"), undefined),
  nativeResolution: preference("hidpi", flag, false),
  clip: preference("view_clip", flag, false),
  viewOnly: preference("view_only", flag, false),
  showDot: preference("show_dot", flag, false),
  quality: preference("quality", whole(0, 9), 6),
  compression: preference("compression", whole(0, 9), 2),
  clipboardSync: preference("host_clipboard_sync", flag, true),
  shared: preference("shared", flag, true),
  reconnect: preference("reconnect", flag, true),
  reconnectDelay: preference("reconnect_delay", whole(0, 3_600_000), 5000),
  logging: preference("logging", oneOf(...LOG_LEVELS), "warn"),
};
