// The types of IPP's values, to write and to read.
import type { Message, Value } from "./message.ts";

const Tag = {
  noValue: 0x13,
  integer: 0x21,
  boolean: 0x22,
  enum: 0x23,
  resolution: 0x32,
  range: 0x33,
  collection: 0x34,
  textWithLanguage: 0x35,
  nameWithLanguage: 0x36,
  collectionEnd: 0x37,
  text: 0x41,
  name: 0x42,
  keyword: 0x44,
  uri: 0x45,
  charset: 0x47,
  language: 0x48,
  mimeType: 0x49,
  member: 0x4a,
};
const DOTS_PER_INCH = 3;

function packed(...numbers: number[]): Buffer {
  const bytes = Buffer.alloc(4 * numbers.length);
  for (const [index, number] of numbers.entries()) bytes.writeInt32BE(Math.round(number), 4 * index);
  return bytes;
}

const strings =
  (tag: number) =>
  (...texts: string[]): Value[] =>
    texts.map((text) => ({ tag, bytes: Buffer.from(text) }));
const numbers =
  (tag: number) =>
  (...all: number[]): Value[] =>
    all.map((number) => ({ tag, bytes: packed(number) }));

export const text = strings(Tag.text);
export const name = strings(Tag.name);
export const keyword = strings(Tag.keyword);
export const uri = strings(Tag.uri);
export const charset = strings(Tag.charset);
export const language = strings(Tag.language);
export const mimeType = strings(Tag.mimeType);
export const integer = numbers(Tag.integer);
export const enumeration = numbers(Tag.enum);
export const noValue = strings(Tag.noValue)("");
export const boolean = (truth: boolean): Value[] => [{ tag: Tag.boolean, bytes: Buffer.of(Number(truth)) }];
export const range = (low: number, high: number): Value[] => [{ tag: Tag.range, bytes: packed(low, high) }];
export const resolution = (dots: number): Value[] => [
  { tag: Tag.resolution, bytes: Buffer.concat([packed(dots, dots), Buffer.of(DOTS_PER_INCH)]) },
];
export const collection = (members: Record<string, Value[]>): Value[] => [
  ...strings(Tag.collection)(""),
  ...Object.entries(members).flatMap(([member, values]) => [...strings(Tag.member)(member), ...values]),
  ...strings(Tag.collectionEnd)(""),
];

/** As an option of `lp` would spell it. */
function spell({ tag, bytes }: Value): string {
  if ((tag === Tag.integer || tag === Tag.enum) && bytes.length === 4) return String(bytes.readInt32BE());
  if (tag === Tag.range && bytes.length === 8) return `${bytes.readInt32BE()}-${bytes.readInt32BE(4)}`;
  if (tag === Tag.boolean) return String(bytes[0] === 1);
  const hasLanguage = (tag === Tag.textWithLanguage || tag === Tag.nameWithLanguage) && bytes.length >= 2;
  return bytes.toString("utf8", hasLanguage ? 4 + bytes.readUInt16BE() : 0);
}

/** All attributes of a request as text, by their names in lower case. Clients agree on neither types nor case. */
export type Options = Map<string, string[]>;

export const optionsOf = ({ groups }: Message): Options =>
  new Map(groups.flatMap(({ attributes }) => [...attributes].map(([key, all]) => [key.toLowerCase(), all.map(spell)])));
