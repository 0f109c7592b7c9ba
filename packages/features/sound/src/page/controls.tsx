import { addSection, IconButton, keepOpen, openSocket, remember, t, toast } from "@baseimage-gui/page";
import { effect } from "@preact/signals";
import { Volume2, VolumeX } from "lucide-preact";
import type { JSX } from "preact";
import { claimAudioSession } from "./audio-session.ts";
import { Player } from "./player.ts";

const GESTURES = ["pointerup", "keydown"];

const isMuted = remember("audio_muted", true);
const volume = remember("audio_volume", 100);

function Controls(): JSX.Element {
  const toggle = (): void => {
    isMuted.value = !isMuted.value;
  };
  const setVolume = ({ currentTarget }: { currentTarget: HTMLInputElement }): void => {
    volume.value = currentTarget.valueAsNumber;
    isMuted.value = false;
  };
  return (
    <div class="row">
      <IconButton
        label={isMuted.value ? t("Unmute") : t("Mute")}
        icon={isMuted.value ? VolumeX : Volume2}
        onClick={toggle}
      />
      <input
        type="range"
        aria-label={t("Volume")}
        style={{ flex: 1, minWidth: 0 }}
        value={volume.value}
        onInput={setVolume}
      />
    </div>
  );
}

/** Returns the function that stops it. A muted page has no socket, and so costs the server nothing. */
function listen(player: Player): () => void {
  const muted = new AbortController();
  const { signal } = muted;
  const stopFollowingVolume = volume.subscribe((percent) => player.setVolume(Math.min(Math.max(percent / 100, 0), 1)));
  claimAudioSession("playback", signal);
  player.resume();
  // After a reload, the browser keeps the page silent until the user does something in it.
  for (const name of GESTURES) addEventListener(name, () => player.resume(), { capture: true, signal });
  player.prepare().then(
    (codec) => {
      if (signal.aborted) return;
      signal.onabort = keepOpen(() => {
        const socket = openSocket("audio", { path: "websockify-audio", protocol: "binary", query: { codec } });
        socket.onmessage = ({ data }) => player.play(data);
        return socket;
      });
    },
    () => toast(t("The sound's decoder could not be loaded. Reload the page."), { kind: "error" }),
  );
  return () => {
    muted.abort();
    stopFollowingVolume();
    player.suspend();
  };
}

export function startSound(): void {
  let player: Player | undefined;
  addSection(Controls);
  effect(() => {
    if (isMuted.value) return;
    player ??= new Player();
    return listen(player);
  });
}
