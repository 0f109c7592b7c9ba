export type Environment = Record<string, string | undefined>;

/** A type of value. */
export interface Kind<Value> {
  /** Completes "It must be …". */
  expects: string;
  /** Undefined for text that makes no sense. */
  parse(text: string): Value | undefined;
  /** Spaces and quotes around the value are part of it. */
  verbatim?: boolean;
}

export interface Setting<Value> {
  summary: string;
  kind: Kind<Value>;
  /** The default, as a user would write it. It also stands in for an empty value. */
  fallback: string;
  /** Security, identity or a port is at stake: a value that makes no sense stops the container. */
  strict?: boolean;
  /** Never shown in a message, and kept out of the environment that services inherit. */
  secret?: boolean;
  /** Makes it a security setting, which is never lost in silence. True for a value that protects more than the default. */
  protects?(value: Value): boolean;
}

export type SettingsTable = Record<string, Setting<unknown>>;

export type ValuesOf<Table extends SettingsTable> = {
  [Name in keyof Table]: Table[Name]["kind"] extends Kind<infer Value> ? Value : never;
};
