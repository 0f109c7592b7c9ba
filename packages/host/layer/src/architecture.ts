export interface Architecture {
  /** Debian's folder of libraries. */
  libraries: string;
  loader: string;
  nodeName: string;
}

export const architectures: Record<string, Architecture> = {
  amd64: { libraries: "/usr/lib/x86_64-linux-gnu", loader: "ld-linux-x86-64.so.2", nodeName: "x64" },
  arm64: { libraries: "/usr/lib/aarch64-linux-gnu", loader: "ld-linux-aarch64.so.1", nodeName: "arm64" },
};
