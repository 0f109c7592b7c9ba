/** How the window manager shows the window that `xdotool search` finds with these arguments. */
export async function presentation(container, search) {
  const properties = await container.until(
    `xprop -id $(xdotool search --onlyvisible ${search}) _NET_WM_STATE _NET_FRAME_EXTENTS | tee /dev/stderr | grep -A9 -B9 CARDINAL`,
  );
  return {
    maximised: /MAXIMIZED_VERT.*MAXIMIZED_HORZ/.test(properties),
    decorated: !properties.includes("= 0, 0, 0, 0"),
    layer: /STATE_(BELOW|ABOVE)/.exec(properties)?.[1],
  };
}
export const MAIN = { maximised: true, decorated: false, layer: "BELOW" };
export const ORDINARY = { maximised: false, decorated: true, layer: undefined };
