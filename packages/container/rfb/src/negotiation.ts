import {
  CHALLENGE_BYTES,
  readUint8,
  readUint32,
  readVersion,
  Security,
  sizedText,
  uint32,
  VERSION,
} from "./protocol.ts";
import { ProtocolError, type Wire } from "./wire.ts";

/** Encrypts the viewer's connection from here on. */
export type StartTls = (kind: "x509" | "anonymous") => Wire;

/** Plays a viewer, up to where the server waits for a password. Resolves with its challenge, if it has one. */
export async function approachServer(server: Wire): Promise<Buffer | undefined> {
  await readVersion(server);
  server.write(VERSION);
  const offered = await server.read(await readUint8(server));
  const choice = [Security.password, Security.none].find((type) => offered.includes(type));
  if (!choice) throw new ProtocolError("the VNC server offers neither VncAuth nor None");
  server.write(Buffer.of(choice));
  return choice === Security.password ? server.read(CHALLENGE_BYTES) : undefined;
}

/** Offers the viewer one security type. */
export function offerSecurity(viewer: Wire, minor: number, type: number): void {
  if (minor > 3) {
    viewer.write(Buffer.of(1, type));
  } else if (type === Security.vencrypt) {
    viewer.write(Buffer.concat([uint32(0), sizedText("This server needs encryption, which VNC 3.3 does not have.")]));
    throw new ProtocolError("it speaks VNC 3.3, which has no encryption");
  } else {
    viewer.write(uint32(type));
  }
}

/** Holds the viewer to the type that was offered. In 3.3 it has no say. */
export async function checkChoice(viewer: Wire, minor: number, type: number): Promise<void> {
  if (minor > 3 && (await readUint8(viewer)) !== type)
    throw new ProtocolError("it chose a security type that was not offered");
}

/** VeNCrypt 0.2, up to the start of TLS. */
export async function encrypt(viewer: Wire, asksPassword: boolean, startTls: StartTls): Promise<Wire> {
  const version = Buffer.of(0, 2);
  const [x509, anonymous] = asksPassword
    ? [Security.x509Password, Security.anonymousTlsPassword]
    : [Security.x509, Security.anonymousTls];
  viewer.write(version);
  if (!version.equals(await viewer.read(2))) throw new ProtocolError("it does not speak VeNCrypt 0.2");
  viewer.write(Buffer.concat([Buffer.of(0, 2), uint32(x509), uint32(anonymous)]));
  const choice = await readUint32(viewer);
  if (choice !== x509 && choice !== anonymous) throw new ProtocolError("it chose an encryption that was not offered");
  viewer.write(Buffer.of(1));
  return startTls(choice === x509 ? "x509" : "anonymous");
}
