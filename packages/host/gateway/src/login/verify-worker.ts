import "@baseimage-gui/auth/verify-worker";
