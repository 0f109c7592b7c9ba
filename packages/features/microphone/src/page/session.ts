// When the browser holds the microphone: only while the viewer has switched it on and an application records.
import { type ChannelClient, isConnected, t, toast, viewOnly } from "@baseimage-gui/page";
import { batch, computed, effect, signal } from "@preact/signals";
import { FRAMES_A_RECEIPT, type News, type Speech } from "../protocol.ts";
import { capture } from "./capture.ts";
import type { Send } from "./encoders.ts";
import { explainFailure } from "./obstacles.ts";

/** 0.8 s. The system would queue far more for a slow link, and the keys would wait behind it. */
const UNCONFIRMED_LIMIT = 40;

/** It is not remembered, so that no visit begins with an open microphone. */
export const isOn = signal(false);
export const isCapturing = signal(false);
/** Why it went off by itself. */
export const problem = signal<string | undefined>();

const connection = signal<{ client: ChannelClient; unconfirmed: number } | undefined>();
const serverSaysRecording = signal(false);
/** The connection over which this page may speak now. */
const line = computed(() => (isConnected.value && !viewOnly.value ? connection.value : undefined));
export const isAvailable = computed(() => line.value !== undefined);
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
  } else if (news.type === "microphoneTaken") {
    turn(false, t("Another viewer has switched on a microphone, so yours is off."));
  } else if (current) current.unconfirmed -= FRAMES_A_RECEIPT;
}

const send: Send = (codec, frame) => {
  const current = line.peek();
  if (!current || current.unconfirmed >= UNCONFIRMED_LIMIT) return;
  current.unconfirmed++;
  current.client.sendMessage<Speech>({ type: "microphoneFrame", codec }, frame);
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
  // This also tells each new connection.
  effect(() => {
    if (isConnected.value) connection.value?.client.sendMessage<Speech>({ type: "microphoneSwitch", isOn: isOn.value });
  });
  effect(() => (isOn.value && isWanted.value ? holdDevice() : undefined));
}
