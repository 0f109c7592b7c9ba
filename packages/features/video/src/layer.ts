import type { Contents } from "@baseimage-gui/layer/contents";

export const video: Contents = {
  modules: {
    // encoder/vp8.ts knows the layout of this version's structures.
    "lib/libvpx.so.9": "LIB/libvpx.so.9",
    "lib/libyuv.so.0": "LIB/libyuv.so.0",
    "lib/koffi.node": "/npm/koffi/linux_NODE_ARCH/koffi.node",
  },
  data: { "share/doc/koffi/copyright": "/npm/koffi-licence/LICENSE.txt" },
};
