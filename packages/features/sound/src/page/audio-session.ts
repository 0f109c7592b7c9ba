// iOS takes Web Audio for a game's sound effects, which its silent switch mutes, unless the page names another use.
// While that use is "playback", WebKit refuses the microphone, so sound and microphone both go through here.

type Use = "playback" | "play-and-record";

const claims = new Set<{ use: Use }>();

function apply(): void {
  const { audioSession } = navigator as { audioSession?: { type: Use | "auto" } };
  const uses = [...claims].map(({ use }) => use);
  if (audioSession) audioSession.type = uses.includes("play-and-record") ? "play-and-record" : (uses[0] ?? "auto");
}

/** Call it before the sound starts or the microphone is asked for. It holds until `signal` is aborted. */
export function claimAudioSession(use: Use, signal: AbortSignal): void {
  if (signal.aborted) return;
  const claim = { use };
  claims.add(claim);
  apply();
  signal.addEventListener("abort", () => {
    claims.delete(claim);
    apply();
  });
}
