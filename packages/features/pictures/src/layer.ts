import type { Contents } from "@baseimage-gui/layer/contents";

export const pictures: Contents = {
  modules: {
    // encoder/vp8.ts knows the layout of this version's structures.
    "lib/libvpx.so.9": "LIB/libvpx.so.9",
    "lib/libyuv.so.0": "LIB/libyuv.so.0",
    // encoder/jpeg.ts knows the layout of this version's structure.
    "lib/libjpeg.so.62": "LIB/libjpeg.so.62",
    "lib/koffi.node": "/npm/koffi/linux_NODE_ARCH/koffi.node",
  },
  data: { "share/doc/koffi/copyright": "/npm/koffi-licence/LICENSE.txt" },
};
