/** What goes into the layer. Sources are paths in Debian's packages, where `LIB` is the architecture's library folder. */
export interface Contents {
  programs?: Program[];
  /** Libraries that are opened at run time, so that no program names them: source by path under /opt/base. */
  modules?: Record<string, string>;
  /** Files and folders copied as they are: source by path under /opt/base. */
  data?: Record<string, string>;
}

/** Installed as /opt/base/libexec/NAME. */
export interface Program {
  name: string;
  source: string;
  /** Also a command in this folder, which starts it free of the caller's loader settings. */
  command?: "bin" | "sbin";
  /** What the command sets. Names in lower case are those of private-variables.ts. */
  environment?: Record<string, string>;
}
