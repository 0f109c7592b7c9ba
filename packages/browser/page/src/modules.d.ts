// noVNC ships no types. These are the parts of its docs/API.md that the page uses.
declare module "@novnc/novnc" {
  export interface Options {
    shared?: boolean;
    repeaterID?: string;
  }

  /** Not in its documented interface. */
  export interface Display {
    _drawCtx: CanvasRenderingContext2D;
    _targetCtx: CanvasRenderingContext2D;
    _viewportLoc: { x: number; y: number };
    _damageBounds: { left: number; right: number };
    _damage(x: number, y: number, width: number, height: number): void;
    scale: number;
    flip(isFromQueue?: boolean): void;
    pending(): boolean;
    flush(): Promise<void>;
    absX(x: number): number;
    absY(y: number): number;
  }

  export default class RFB extends EventTarget {
    constructor(target: HTMLElement, channel: object, options?: Options);
    background: string;
    clipViewport: boolean;
    compressionLevel: number;
    dragViewport: boolean;
    focusOnClick: boolean;
    qualityLevel: number;
    resizeSession: boolean;
    scaleViewport: boolean;
    showDotCursor: boolean;
    viewOnly: boolean;
    clipboardPasteFrom(text: string): void;
    disconnect(): void;
    sendCredentials(credentials: { password: string }): void;
    sendCtrlAltDel(): void;
    sendKey(keysym: number, code: string | null, down?: boolean): void;

    // Not in its documented interface: see connection/screen-client.ts.
    static messages: { extendedClipboardRequest(...details: unknown[]): void };
    protected _canvas: HTMLCanvasElement;
    protected _rfbInitState: string;
    protected _rfbConnectionState: string;
    protected _shared: boolean;
    protected _FBU: { rects: number; x: number; y: number };
    protected _sock: {
      rQpeek8(): number;
      rQwait(what: string, length: number, goBack?: number): boolean;
      rQpeekBytes(length: number, copy: boolean): Uint8Array;
      rQshiftBytes(length: number): Uint8Array;
      sQpushBytes(bytes: Uint8Array): void;
      flush(): void;
    };
    protected _display: Display;
    protected _remoteCapsLock: boolean | null;
    protected _remoteNumLock: boolean | null;
    protected _handleKeyEvent(
      keysym: number,
      code: string,
      down: boolean,
      num: boolean | null,
      caps: boolean | null,
    ): void;
    protected _initMsg(): boolean;
    protected _handleServerFenceMsg(): boolean;
    protected _handleMessage(): void;
    protected _normalMsg(): boolean;
    protected _screenSize(): { w: number; h: number };
    protected _requestRemoteResize(): void;
    protected _handleExtendedDesktopSize(): boolean;
    protected _updateScale(): void;
    protected _clientHasExpectedSize(): boolean;
    protected _resize(width: number, height: number): void;
    protected _sendMouse(x: number, y: number, buttons: number): void;
    protected _handleWheel(event: Partial<WheelEvent>): void;
  }
}

declare module "novnc-keysyms" {
  const keysyms: { lookup(codePoint: number): number };
  export default keysyms;
}

declare module "novnc-logging" {
  export function initLogging(level: string): void;
}

declare module "*?url" {
  const url: string;
  export default url;
}
