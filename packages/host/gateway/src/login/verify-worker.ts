import "@baseimage-gui/accounts/verify-worker";
