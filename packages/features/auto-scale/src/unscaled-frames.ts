/** The supervisor leaves this for the web server, which scales Openbox's own files from it again and again. */
export const UNSCALED_FRAMES_FILE = "/tmp/.unscaled-frames.json";

export interface UnscaledFrames {
  configurationFile: string;
  configuration: string;
  themeFolder: string;
  themerc: string;
}
