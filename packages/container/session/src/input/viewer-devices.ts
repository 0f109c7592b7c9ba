// Xvnc has one keyboard and one pointer for all its viewers. A key is released only by the device that pressed it.
import type { Connection } from "@baseimage-gui/x-client/connection";

const [KEY_RELEASE, BUTTON_RELEASE] = [2, 4];
/** No layout has a symbol on it. */
const UNUSED_KEY = 8;
/** X's mask has the modifiers below the buttons. */
const BUTTONS_SHIFT = 8;

const setBits = (bytes: ArrayLike<number>): number[] =>
  Array.from({ length: bytes.length * 8 }, (_, bit) => bit).filter(
    (bit) => (bytes[bit >> 3] as number) & (1 << (bit & 7)),
  );

async function findHeld(x: Connection): Promise<{ keys: number[]; buttons: number[] }> {
  const [keymap, { keyMask }] = await Promise.all([
    x.ask<Buffer>((done) => x.client.QueryKeymap(done)),
    x.ask<{ keyMask: number }>((done) => x.client.QueryPointer(x.root, done)),
  ]);
  return { keys: setBits(keymap), buttons: setBits([(keyMask >> BUTTONS_SHIFT) & 0b11111]).map((bit) => bit + 1) };
}

/** XTEST's FakeInput, with an event of XInput's and a device, for which the library has no call. */
async function release(x: Connection, deviceName: string, event: number, codes: number[]): Promise<void> {
  const [input, test] = await Promise.all([x.extension("xinput"), x.extension("xtest")]);
  const devices = await x.ask<{ id: number; name: string }[]>((done) => input.ListInputDevices(done));
  const device = devices.find(({ name }) => name === deviceName);
  if (!device) return;
  for (const code of codes) {
    const request = Buffer.alloc(36);
    request.set([test.majorOpcode, 2, request.length / 4, 0, input.firstEvent + event, code]);
    request[35] = device.id;
    x.client.seq_num++;
    x.client.pack_stream.put(request);
  }
  await x.sync();
}

const releaseKeys = (x: Connection, keys: number[]): Promise<void> =>
  release(x, "TigerVNC keyboard", KEY_RELEASE, keys);

export interface ViewerDevices {
  /**
   * Xvnc adds a character that the layout lacks to the core keyboard, which takes over the layout of any other device
   * at that device's first key. That would drop the character, so this makes the viewers' keyboard the latest.
   */
  prepareKeyboard(): Promise<void>;
  /** A captured pointer presses XTEST's buttons, which stay down when the program that pressed them ends. */
  releaseAbandonedButtons(): Promise<void>;
  isAnyHeld(): Promise<boolean>;
  releaseAll(): Promise<void>;
}

export const viewerDevices = (x: Connection): ViewerDevices => ({
  prepareKeyboard: () => releaseKeys(x, [UNUSED_KEY]),
  releaseAbandonedButtons: async () =>
    release(x, "Virtual core XTEST pointer", BUTTON_RELEASE, (await findHeld(x)).buttons),
  isAnyHeld: async () => Object.values(await findHeld(x)).some((codes) => codes.length > 0),
  async releaseAll() {
    const { keys, buttons } = await findHeld(x);
    await Promise.all([releaseKeys(x, keys), release(x, "TigerVNC pointer", BUTTON_RELEASE, buttons)]);
  },
});
