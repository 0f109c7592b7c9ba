// When the browser holds the microphone: only while the viewer has switched it on and an application records.
import { type ChannelClient, isConnected, t, toast, viewOnly } from "@baseimage-gui/page";
import { batch, computed, effect, signal } from "@preact/signals";
import type { News, Speech } from "../protocol.ts";
import { capture } from "./capture.ts";
import type { Send } from "./encoders.ts";
import { explainFailure } from "./obstacles.ts";

/** 0.8 s. The system would queue far more for a slow link, and the keys would wait behind it. */
const UNCONFIRMED_LIMIT = 40;
const FRAMES_A_RECEIPT = 10;
const tab = Math.random().toString(36);

/** It is not remembered, so that no visit begins with an open microphone. */
export const isOn = signal(false);
export const isCapturing = signal(false);
/** Why it went off by itself. */
export const problem = signal<string | undefined>();

const connection = signal<{ client: ChannelClient; unconfirmed: number } | undefined>();
const serverSaysRecording = signal(false);
/** The connection over which this page may speak now. */
const usable = computed(() => (isConnected.value && !viewOnly.value ? connection.value : undefined));
export const isAvailable = computed(() => usable.value !== undefined);
export const isWanted = computed(() => isAvailable.value && serverSaysRecording.value);

export function turn(on: boolean, reason?: string): void {
  batch(() => {
    isOn.value = on;
    problem.value = reason;
  });
  if (reason) toast(reason, { kind: "error" });
}

export function takeNews(news: News, client: ChannelClient): void {
  const current = connection.peek();
  if (news.type === "microphoneState") {
    batch(() => {
      if (current?.client !== client) connection.value = { client, unconfirmed: 0 };
      serverSaysRecording.value = news.isRecording;
    });
  } else turn(false, t("Another viewer has switched on a microphone, so yours is off."));
}

const send: Send = (codec, frame) => {
  const current = usable.peek();
  if (!current || current.unconfirmed >= UNCONFIRMED_LIMIT) return;
  const message: Speech = { type: "microphoneFrame", codec };
  if (++current.unconfirmed % FRAMES_A_RECEIPT !== 0) return current.client.sendMessage(message, frame);
  const confirm = (): void => {
    current.unconfirmed -= FRAMES_A_RECEIPT;
  };
  current.client.ask(message, frame).then(confirm, confirm);
};

/** Returns the function that lets the device go. */
function holdDevice(): () => void {
  const over = new AbortController();
  const onOpen = (): void => {
    isCapturing.value = true;
  };
  const onLoss = (): void => turn(false, t("The microphone was unplugged, or the browser took it away."));
  capture({ send, onOpen, onLoss }, over.signal).catch(
    (error) => over.signal.aborted || turn(false, explainFailure(error)),
  );
  return () => {
    over.abort();
    isCapturing.value = false;
  };
}

export function startSession(): void {
  effect(() => {
    if (viewOnly.value) isOn.value = false;
  });
  effect(() => {
    if (!isConnected.value) connection.value = undefined;
  });
  let told: ChannelClient | undefined;
  effect(() => {
    const [client, on] = [isConnected.value && connection.value?.client, isOn.value];
    if (!client) return;
    client.sendMessage<Speech>({ type: "microphoneSwitch", isOn: on, isResumed: client !== told, tab });
    told = client;
  });
  effect(() => (isOn.value && isWanted.value ? holdDevice() : undefined));
}
