// What the exempt player scripts ("exclude" in tsconfig.json) offer to the scripts joined with them.
// When a script leaves that list, remove its names here: tsc then reads them from the script itself.

type Attributes = Record<string, string | number | boolean | ((event: any) => unknown)>;
type Child = Node | string;

declare function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag, attributes?: Attributes, ...children: Child[]): HTMLElementTagNameMap[Tag];
declare function element(
  tag: "svg" | "path" | "circle" | "rect", attributes?: Attributes, ...children: Child[]): SVGElement;
declare function icon(name: "first" | "previous" | "next" | "last" | "play" | "pause"): SVGElement;
declare function swatch(layer: { mark: string; colour: string; dash: number[]; alpha?: number }): SVGElement;
declare function loadBokeh(source: string): any;
declare function decode(text: string): Float32Array | Float64Array;

// Scenes and frames are JSON from plots/drawing/scene.py, and BokehJS comes without types: both are `any`.
declare class Player {
  constructor(parent: Element, Bokeh: any, listeners?: {
    onStep?: (step: number) => void;
    onAction?: (action: any) => void;
    onView?: (view: string) => void;
  });
  node: HTMLDivElement;
  controls: HTMLDivElement;
  panels: Panel[];
  position: number;
  scene: any;
  tools: Tools;
  readonly frame: any;
  readonly calm: boolean;
  setView(view: string): void;
  show(scene: any, step: number): void;
  seek(step: number): void;
  move(by: number, playing?: boolean): void;
  toggle(): void;
  pause(): void;
  columns(name: string): Record<string, Float32Array | Float64Array> | undefined;
  own(name: string): Columns | undefined;
  unpack(numbers: any): Columns | undefined;
  axes(view: string): { x: number[]; y: number[] };
  repaint(): Promise<unknown>;
  refresh(): void;
  draw(): Promise<void>;
  remove(): void;
}

declare class Panel {
  constructor(player: Player, views: any[]);
  node: HTMLElement;
  canvas: HTMLElement;
  views: { name: string }[];
  chosen: { name: string };
  figure?: Figure;
  draw(): Promise<void>;
  remove(): void;
}

declare class Figure {
  plot: any;
  view: any;
  axes: { x: number[]; y: number[]; floor?: number | null };
  motion: object | null;
  poured: Map<string, Columns | undefined>;
  pour(layers: (name: string) => Columns | undefined): void;
}
