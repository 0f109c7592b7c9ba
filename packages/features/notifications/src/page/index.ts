import { type PageFeature, webData } from "@baseimage-gui/page";

export const notifications: PageFeature = async () => {
  if (webData().notificationSupport) (await import("./notifications.tsx")).startNotifications();
};
