import { signal } from "@preact/signals";
import type { ChannelClient } from "./channel-client.ts";

/** The connection, once the server has spoken on the channel. Undefined with a server that is not ours. */
export const channel = signal<ChannelClient | undefined>();
