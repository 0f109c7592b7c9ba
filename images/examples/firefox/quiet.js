// The background connections that policies.json has no key for. Without the lists of Safe Browsing and of revoked
// certificates, Firefox protects less: delete the last four lines before you browse the open web with it.
pref("app.normandy.enabled", false);
pref("browser.region.network.url", "");
pref("browser.region.update.enabled", false);
pref("dom.push.connection.enabled", false);
pref("extensions.getAddons.cache.enabled", false);
pref("media.gmp-manager.updateEnabled", false);
pref("network.connectivity-service.enabled", false);
pref("browser.safebrowsing.downloads.enabled", false);
pref("browser.safebrowsing.malware.enabled", false);
pref("browser.safebrowsing.phishing.enabled", false);
pref("services.settings.server", "data:,#remote-settings-dummy/v1");
