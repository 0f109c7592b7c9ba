import { type PageFeature, webData } from "@baseimage-gui/page";

export const notifications: PageFeature = async () => {
  if (webData().notificationSupport) await (await import("./notifications.tsx")).startNotifications();
};
