export const SERVICE = "org.freedesktop.Notifications";
export const OBJECT = "/org/freedesktop/Notifications";
