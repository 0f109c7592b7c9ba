import { type Stored, TILE } from "../steps.ts";

/** The store grows by canvases with this many tiles a side. */
const SHEET_TILES = 16;

/** The tiles that the encoder has told this page to keep. */
export class KeptTiles {
  readonly #sheets: CanvasRenderingContext2D[] = [];
  readonly #onLoss: () => void;

  /** A browser empties its canvases when its graphics process crashes. */
  constructor(onLoss: () => void) {
    this.#onLoss = onLoss;
  }

  keep(screen: CanvasRenderingContext2D, [column, row, slot]: Stored): void {
    const [sheet, x, y] = this.#placeOf(slot);
    const [width, height] = sizeAt(screen, column, row);
    sheet.drawImage(screen.canvas, column * TILE, row * TILE, width, height, x, y, width, height);
  }

  restore(screen: CanvasRenderingContext2D, [column, row, slot]: Stored): void {
    const [sheet, x, y] = this.#placeOf(slot);
    const [width, height] = sizeAt(screen, column, row);
    screen.drawImage(sheet.canvas, x, y, width, height, column * TILE, row * TILE, width, height);
  }

  /** Safari gives a canvas's memory back only when it is made small. */
  clear(): void {
    for (const { canvas } of this.#sheets.splice(0)) canvas.width = canvas.height = 0;
  }

  /** Slots are first used in their order. */
  #placeOf(slot: number): [sheet: CanvasRenderingContext2D, x: number, y: number] {
    const index = Math.floor(slot / SHEET_TILES ** 2);
    this.#sheets[index] ??= this.#newSheet();
    return [this.#sheets[index], TILE * (slot % SHEET_TILES), TILE * (Math.floor(slot / SHEET_TILES) % SHEET_TILES)];
  }

  #newSheet(): CanvasRenderingContext2D {
    const canvas = document.createElement("canvas");
    canvas.width = canvas.height = SHEET_TILES * TILE;
    canvas.addEventListener("contextlost", this.#onLoss);
    const context = canvas.getContext("2d");
    if (!context) throw new Error("The browser has no memory for another canvas.");
    context.imageSmoothingEnabled = false;
    return context;
  }
}

function sizeAt({ canvas }: CanvasRenderingContext2D, column: number, row: number): [number, number] {
  return [Math.min(TILE, canvas.width - column * TILE), Math.min(TILE, canvas.height - row * TILE)];
}
