const RATE = 48_000;
export const TONE = { left: 1000, right: 3000 };

const second = Int16Array.from({ length: 2 * RATE }, (_, at) => {
  const frequency = at % 2 ? TONE.right : TONE.left;
  return 16_000 * Math.sin((2 * Math.PI * frequency * (at >> 1)) / RATE);
});

export const TONE_FILE = { "/tone.raw": Buffer.from(second.buffer) };

/** Plays the tone with the distribution's own client, until the function that this resolves with is called. */
export async function playTone(container, user = "app") {
  const play = `pacat --server=/tmp/pulseaudio.sock --rate=${RATE} --latency-msec=100`;
  const pid = await container.sh(`(while cat /tone.raw; do :; done) 2>/dev/null | ${play} >/dev/null 2>&1 & echo $!`, {
    user,
  });
  return () => container.sh(`kill ${pid}`, { user });
}
