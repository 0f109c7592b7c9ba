export const SERVICE = "org.freedesktop.Notifications";
export const OBJECT = "/org/freedesktop/Notifications";

/** `docker exec` does not pass the variable. */
export const busAddress = process.env.DBUS_SESSION_BUS_ADDRESS || "unix:path=/tmp/dbus.base";
