import { createCipheriv } from "node:crypto";
import fc from "fast-check";
import { expect, test } from "vitest";
import { BufferedWire, conductHandshake, ProtocolError } from "./index.ts";
import { answerChallenge, obfuscate, reveal } from "./password.ts";

const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const [V3, V7, V8] = ["3", "7", "8"].map((minor) => `RFB 003.00${minor}\n`);
const [OK, FAILED] = [
  [0, 0, 0, 0],
  [0, 0, 0, 1],
];
const CHALLENGE = Buffer.from("0123456789abcdef");
const FILE = obfuscate("secret");
const ANSWER = answerChallenge(CHALLENGE, FILE);

const KNOWN = { readPasswordFile: () => FILE, isKnown: true };

function fakeServer(hasPassword) {
  const server = new BufferedWire((sent) => {
    if (sent.length === 12) server.receive(bytes([1, hasPassword ? 2 : 1]));
    else if (sent.length === 1) server.receive(bytes(hasPassword ? CHALLENGE : OK));
    else server.receive(bytes(sent.equals(ANSWER) ? OK : FAILED));
  });
  server.receive(bytes(V8));
  return server;
}

/** Feeds the viewer's bytes in pieces of `size`. */
async function play(input, { hasPassword = true, size = 999, tls = false, ...policy } = {}) {
  const sent = [];
  const viewer = new BufferedWire((piece) => sent.push(piece));
  const result = conductHandshake(viewer, {
    connectServer: async () => fakeServer(hasPassword),
    limitGuess: (check) => check(),
    startTls: tls ? (kind) => sent.push(Buffer.from(`<${kind}>`)) && viewer : undefined,
    ...policy,
  }).catch((error) => error);
  for (let at = 0; at < input.length; at += size) await viewer.receive(input.subarray(at, at + size));
  viewer.end();
  return { outcome: await result, sent: Buffer.concat(sent) };
}

test("a password is stored as vncpasswd stores it", () => {
  expect(obfuscate("password").toString("hex")).toBe("dbd83cfd727a1458");
  expect(obfuscate("password-and-more")).toEqual(obfuscate("password"));
});

test("any password comes back from its file, and answers as OpenSSL's DES does", () => {
  const challenges = fc.uint8Array({ minLength: 16, maxLength: 16 });
  fc.assert(
    fc.property(fc.string({ maxLength: 8 }), challenges, (password, challenge) => {
      const backwards = (byte) => Number.parseInt([...byte.toString(2).padStart(8, "0")].reverse().join(""), 2);
      const key = Buffer.concat([Buffer.from(password)], 8).map(backwards);
      const expected = createCipheriv("des-ede3-ecb", bytes(key, key, key), null).update(challenge);
      expect([reveal(obfuscate(password)), answerChallenge(challenge, obfuscate(password))]).toEqual([
        password,
        expected,
      ]);
    }),
  );
});

test.for([
  ["3.8 with a password", [V8, [2], ANSWER], {}, [V8, [1, 2], CHALLENGE, OK]],
  ["3.8 without", [V8, [1]], { hasPassword: false }, [V8, [1, 1], OK]],
  ["3.7 without", [V7, [1]], { hasPassword: false }, [V8, [1, 1]]],
  ["3.3 with a password", [V3, ANSWER], {}, [V8, [0, 0, 0, 2], CHALLENGE, OK]],
  ["Apple's 3.889", ["RFB 003.889\n", [2], ANSWER], {}, [V8, [1, 2], CHALLENGE, OK]],
  ["a viewer that has logged in", [V8, [1]], KNOWN, [V8, [1, 1], OK]],
  ["an announced viewer with a password", [V8, [2], ANSWER], { isAnnounced: true }, [V8, [1, 2], CHALLENGE, OK]],
  ["an announced viewer without", [V8, [1]], { isAnnounced: true, hasPassword: false }, [V8, [1, 1], OK]],
  [
    "X509Vnc",
    [V8, [19, 0, 2, 0, 0, 1, 5], ANSWER],
    { tls: true },
    [V8, [1, 19, 0, 2, 0, 2, 0, 0, 1, 5, 0, 0, 1, 2, 1], "<x509>", CHALLENGE, OK],
  ],
])("%s is admitted, however its bytes are split", async ([, input, options, output]) => {
  await fc.assert(
    fc.asyncProperty(fc.integer({ min: 1, max: 40 }), async (size) => {
      expect(await play(bytes(...input), { ...options, size })).toEqual({
        outcome: "control",
        sent: bytes(...output),
      });
    }),
  );
});

test("a viewer cannot choose its way round the password or the encryption", async () => {
  for (const [input, tls] of [
    [bytes(V8, [1]), false],
    [bytes(V8, [2], ANSWER), true],
    [bytes(V3, ANSWER), true],
    [bytes(V8, [19, 0, 2, 0, 0, 1, 4]), true],
  ]) {
    const { outcome } = await play(input, { tls });
    expect([outcome.constructor, outcome.isDeparture]).toEqual([ProtocolError, false]);
  }
});

test.for([
  [{ hasPassword: false }, [V8, [1, 1], OK]],
  [KNOWN, [V8, [1, 1], OK]],
  [{}, [V8, [1, 2], CHALLENGE]],
])("an announced viewer is not waited for, but is admitted only on its answers: %#", async ([options, output]) => {
  for (const input of [bytes(), bytes(V8), bytes(V8, [19], ANSWER), bytes(V7, [1], ANSWER), bytes(V7, [2], ANSWER)]) {
    const { outcome, sent } = await play(input, { ...options, isAnnounced: true });
    expect([outcome.constructor, sent]).toEqual([ProtocolError, bytes(...output)]);
  }
});

test("a viewer that may not guess is refused even with the right password", async () => {
  const { outcome, sent } = await play(bytes(V8, [2], ANSWER), { limitGuess: async () => undefined });
  expect([outcome, sent.toString()]).toEqual(["too many guesses", expect.stringContaining("Too many wrong passwords")]);
});

test("no bytes but the right answer get past a password", async () => {
  const starts = fc.constantFrom(
    "",
    V3,
    V7,
    V8,
    bytes(V8, [2]),
    bytes(V8, [19, 0, 2]),
    bytes(V8, [19, 0, 2, 0, 0, 1, 2]),
  );
  const options = fc
    .tuple(
      fc.record({ tls: fc.boolean(), isAnnounced: fc.boolean() }),
      fc.constantFrom({}, ...[true, false].map((hasPassword) => ({ hasPassword, readPasswordFile: () => FILE }))),
    )
    .map((parts) => Object.assign({}, ...parts));
  await fc.assert(
    fc.asyncProperty(starts, fc.uint8Array({ maxLength: 60, size: "max" }), options, async (start, rest, chosen) => {
      const { outcome } = await play(bytes(start, rest), chosen);
      expect(outcome === "wrong password" || outcome instanceof ProtocolError).toBe(true);
    }),
  );
});

test.for([
  ["secret", true, "control"],
  ["secret", false, "control"],
  ["watch", false, "view"],
  ["other", true, "wrong password"],
  ["other", false, "wrong password"],
  ["", false, "wrong password"],
  ["", false, "wrong password", ""],
])(
  "with our own file, %j at a server that asks (%s) gets %s",
  async ([password, hasPassword, outcome, second = "watch"]) => {
    const viewer = new BufferedWire((sent) => {
      if (sent.length === 16) viewer.receive(answerChallenge(sent, obfuscate(password)));
    });
    viewer.receive(bytes(V8, [2]));
    let connections = 0;
    const policy = {
      readPasswordFile: () => bytes(FILE, obfuscate(second)),
      connectServer: async () => ++connections && fakeServer(hasPassword),
      limitGuess: (check) => check(),
    };
    expect([await conductHandshake(viewer, policy), connections]).toEqual([
      outcome,
      outcome === "wrong password" ? 0 : 1,
    ]);
  },
);
