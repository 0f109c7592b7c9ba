import RFB from "@novnc/novnc";

const address = new URL("websockify", location.href.replace(/^http/, "ws"));
const rfb = new RFB(document.getElementById("screen") as HTMLElement, address.href, { wsProtocols: ["binary"] });
rfb.resizeSession = true;
rfb.addEventListener("connect", () => rfb.focus());

document.title = (await (await fetch("webdata.json")).json()).applicationName;
