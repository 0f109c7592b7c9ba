// The encoding of IPP's messages, from RFC 8010.

export const Group = { operation: 1, job: 2, printer: 4 } as const;
const END_OF_ATTRIBUTES = 3;
const FIRST_VALUE_TAG = 0x10;
const HEAD_BYTES = 8;
/** Real requests have a few hundred bytes of attributes. */
export const ATTRIBUTE_BYTES = 64 * 1024;

export interface Value {
  tag: number;
  bytes: Buffer;
}

/** A collection stays the flat run of values that it is on the wire. */
export type Attributes = Map<string, Value[]>;

export interface Message {
  version: number;
  /** The operation of a request, or the status of a response. */
  code: number;
  requestId: number;
  groups: { tag: number; attributes: Attributes }[];
  document: Buffer;
}

/** Undefined for what is cut short, too long, or no message at all. */
export function decode(whole: Buffer): Message | undefined {
  const bytes = whole.subarray(0, ATTRIBUTE_BYTES);
  const groups: Message["groups"] = [];
  let at = HEAD_BYTES;
  let values: Value[] | undefined;
  const readField = (): Buffer | undefined => {
    const start = at + 2;
    at = start > bytes.length ? start : start + bytes.readUInt16BE(at);
    return at > bytes.length ? undefined : bytes.subarray(start, at);
  };
  for (let tag = bytes[at++]; tag !== END_OF_ATTRIBUTES; tag = bytes[at++]) {
    if (tag === undefined) return undefined;
    if (tag < FIRST_VALUE_TAG) {
      groups.push({ tag, attributes: new Map() });
      values = undefined;
      continue;
    }
    const [name, value, group] = [readField(), readField(), groups.at(-1)];
    if (!name || !value || !group) return undefined;
    if (name.length > 0) {
      values = [];
      group.attributes.set(name.toString(), values);
    }
    if (!values) return undefined;
    values.push({ tag, bytes: value });
  }
  const [version, code, requestId] = [bytes.readUInt16BE(0), bytes.readUInt16BE(2), bytes.readUInt32BE(4)];
  return { version, code, requestId, groups, document: whole.subarray(at) };
}

const field = (bytes: Buffer): Buffer[] => [Buffer.of(bytes.length >> 8, bytes.length), bytes];

export function encode({ version, code, requestId, groups, document }: Message): Buffer {
  const head = Buffer.alloc(HEAD_BYTES);
  head.writeUInt16BE(version, 0);
  head.writeUInt16BE(code, 2);
  head.writeUInt32BE(requestId, 4);
  const parts: Buffer[] = [head];
  for (const { tag, attributes } of groups) {
    parts.push(Buffer.of(tag));
    for (const [name, values] of attributes) {
      for (const [index, { tag, bytes }] of values.entries()) {
        parts.push(Buffer.of(tag), ...field(Buffer.from(index === 0 ? name : "")), ...field(bytes));
      }
    }
  }
  return Buffer.concat([...parts, Buffer.of(END_OF_ATTRIBUTES), document]);
}
