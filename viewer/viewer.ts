import { withImages } from "../src/run/drawing/images.js";
import type { Backdrop } from "../src/run/frames/backdrop.js";
import type { Snapshot } from "../src/run/frames/snapshot.js";
import type { FrameEntry, ViewIndex } from "../src/run/view/protocol.js";
import { element, input, tell } from "./dom.js";
import { Picture } from "./drawing/picture.js";
import { savePicture } from "./drawing/save.js";
import { Stage } from "./drawing/stage.js";
import { fetchBackdrop, fetchChains, fetchFrame } from "./loader.js";
import { Plots } from "./panels/plots.js";
import { SettingsForm } from "./panels/settings.js";
import { showGrain, showIndex } from "./panels/text.js";
import { Timeline } from "./panels/timeline.js";

/** [px] A press that moves further is a drag. */
const CLICK_SLACK = 4;

const NO_WEBGL =
  "This browser has no WebGL 2, so the grains cannot be drawn. Turn on its hardware acceleration, or try another. " +
  "The plots work without it, and a run's report has a picture.";

/** Keeps the page in step with the run, the timeline and the settings. */
export class Viewer {
  private readonly timeline = new Timeline(() => this.update());
  private readonly plots = new Plots((time) => this.timeline.seek(time));
  private readonly form = new SettingsForm(() => this.update());
  private readonly graphics?: { stage: Stage; picture: Picture };
  private backdrop?: Backdrop;
  private loaded?: { frame: FrameEntry; edition: string; snapshot: Snapshot };
  private backdropEdition?: string;
  private picked?: number;
  private needsFit = true;
  private renderPending = false;
  private updating?: Promise<void>;
  private stale = false;

  constructor(private index: ViewIndex) {
    const canvas = element<HTMLCanvasElement>("canvas");
    const context = canvas.getContext("webgl2", { alpha: false });
    if (context) this.graphics = this.startGraphics(canvas, context);
    else tell("graphics", NO_WEBGL);
    input("regions").checked = input("mesh").checked = index.kind === "scene";
    element("fit").onclick = () => this.fit();
    element("save").onclick = () => this.save();
    addEventListener("keydown", (event) => this.press(event));
  }

  /** Takes up news of the run. */
  setIndex(index: ViewIndex): Promise<void> {
    this.index = index;
    showIndex(index);
    this.timeline.setFrames(index.frames);
    this.plots.show(index.curves, this.backdrop?.dimensions ?? 3);
    // While a run grows, so does what there is to see.
    this.needsFit ||= index.status === "running" && (this.graphics?.stage.untouched ?? false);
    return this.update();
  }

  private startGraphics(canvas: HTMLCanvasElement, context: WebGL2RenderingContext) {
    const stage = new Stage(canvas, context, {
      moved: () => this.requestRender(),
      settled: () => (picture.followsView ? this.update() : this.requestRender()),
    });
    const picture = new Picture(stage, element<SVGSVGElement>("overlay"), this.index);
    let size = "";
    new ResizeObserver(() => {
      const resized = size !== "" && size !== `${stage.width} ${stage.height}`;
      size = `${stage.width} ${stage.height}`;
      this.needsFit ||= resized && stage.untouched;
      if (resized) this.update();
    }).observe(canvas);

    let pressed = { x: 0, y: 0 };
    canvas.addEventListener("pointerdown", ({ x, y }) => {
      pressed = { x, y };
    });
    canvas.addEventListener("click", ({ x, y, offsetX, offsetY }) => {
      if (Math.hypot(x - pressed.x, y - pressed.y) <= CLICK_SLACK) this.pick(picture.grainAt(offsetX, offsetY));
    });
    canvas.addEventListener("webglcontextlost", () =>
      tell("graphics", "The browser took the graphics away. Reload the page."),
    );
    canvas.addEventListener("webglcontextrestored", () => location.reload());
    return { stage, picture };
  }

  private press(event: KeyboardEvent): void {
    const keys: Record<string, () => void> = {
      ...this.timeline.keys,
      f: () => this.fit(),
      s: () => this.save(),
      Escape: () => this.pick(undefined),
    };
    // Controls keep the keys that they need themselves.
    const needed = event.key === " " ? "button, select, summary, [type=checkbox]" : "select, #cut-place";
    if (event.ctrlKey || event.metaKey || event.altKey || (event.target as Element).matches(needed)) return;
    if (!Object.hasOwn(keys, event.key)) return;
    event.preventDefault();
    keys[event.key]();
  }

  private pick(id?: number): void {
    this.picked = id;
    this.update();
  }

  private fit(): void {
    this.needsFit = true;
    this.update();
  }

  private save(): void {
    if (!this.graphics || !this.loaded) return;
    const { picture, stage } = this.graphics;
    savePicture(picture, stage, element<SVGSVGElement>("overlay"), `${this.index.title}-${this.loaded.frame.number}`);
  }

  private requestRender(): void {
    if (this.renderPending) return;
    this.renderPending = true;
    requestAnimationFrame(() => {
      this.renderPending = false;
      this.graphics?.picture.render();
    });
  }

  /** Draws what is wanted now. What is asked meanwhile waits, and only the last wish is met. */
  private update(): Promise<void> {
    this.stale = true;
    element("stage").ariaBusy = "true";
    this.updating ??= (async () => {
      while (this.stale) {
        await new Promise(requestAnimationFrame);
        this.stale = false;
        await this.draw();
      }
      this.updating = undefined;
      element("stage").ariaBusy = "false";
    })();
    return this.updating;
  }

  private async draw(): Promise<void> {
    const { frame } = this.timeline;
    const picture = this.graphics?.picture;
    try {
      if (!frame) {
        const running = this.index.status === "running";
        throw new Error(running ? "The run has written no frame yet." : "This run has no frames.");
      }
      this.plots.mark(frame.time);
      const { snapshot, backdrop, fault } = await this.load(frame);
      this.form.adapt(snapshot, backdrop);
      const settings = { ...this.form.read(), picked: this.picked };
      if (this.needsFit) picture?.fit(snapshot, backdrop, settings);
      else picture?.show(snapshot, backdrop, settings);
      this.needsFit = false;
      showGrain(snapshot, backdrop, this.picked);
      tell("frame", fault);
    } catch (error) {
      picture?.clear();
      element("picked").hidden = true;
      tell("frame", `${frame ? "This frame cannot be shown: " : ""}${(error as Error).message}`);
    }
    picture?.render();
    element("stage").dataset.frame = String(frame?.number ?? "");
  }

  /** Fetches only what is not here yet. A frame is still shown if its contacts have a fault. */
  private async load(frame: FrameEntry): Promise<{ snapshot: Snapshot; backdrop: Backdrop; fault?: string }> {
    const { edition, meshes } = this.index;
    if (!this.backdrop || this.backdropEdition !== edition) {
      this.backdrop = await fetchBackdrop();
      this.backdropEdition = edition;
      this.needsFit = true;
      this.plots.show(this.index.curves, this.backdrop.dimensions);
    }
    const { backdrop } = this;
    if (this.loaded?.frame.number !== frame.number || this.loaded.edition !== edition) {
      this.loaded = {
        frame,
        edition,
        snapshot: withImages(await fetchFrame(frame.number, backdrop, meshes), backdrop),
      };
    }
    const { snapshot } = this.loaded;
    try {
      if (input("chains").checked) snapshot.chains ??= await fetchChains(frame.number);
      return { snapshot, backdrop };
    } catch (error) {
      return { snapshot, backdrop, fault: `The force chains cannot be shown: ${(error as Error).message}` };
    }
  }
}
