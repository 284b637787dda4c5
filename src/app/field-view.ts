import type uPlot from "uplot";
import { figure } from "../diagnostics/wording.ts";
import { type Chart, chartRanges } from "../plot/chart.ts";
import type { ColourScale } from "../plot/colour.ts";
import { AXIS_NAMES } from "../plot/extent.ts";
import { sectionOf } from "../plot/section.ts";
import { Profile } from "../results/report/profile.ts";
import { fieldLabel, fieldScale, kindOf } from "../results/report/quantities.ts";
import type { Reference } from "../results/report/reference.ts";
import { type Unit, unitFor } from "../results/report/units.ts";
import { byId, coalesced, watch } from "./dom.ts";
import { ChartView, liveChart, saveChart } from "./live-chart.ts";
import { MapPicture } from "./pictures/map.ts";
import type { Picked, Picture } from "./pictures/picture.ts";
import type { SolidPicture } from "./pictures/solid.ts";
import { PlaneControls } from "./plane-controls.ts";
import { probeContent } from "./probe.ts";
import { Stage } from "./stage.ts";
import type { Frame, StoredRun } from "./stored-run.ts";

/** A cell counts as swept once its saturation has changed by this much. */
const SWEPT = 0.05;
/** In ms. */
const PLAY_INTERVAL = 250;

/** What is kept of a run between one drawing and the next. */
interface Subject {
  readonly run: StoredRun;
  readonly planes: PlaneControls;
  readonly profile?: Profile;
  readonly profileView: ChartView;
  solid?: SolidPicture;
  /** The picture on view, and the settings that it was built for. */
  built?: { readonly key: string; readonly picture: Picture };
  frame?: Frame;
  /** That of the scale on view. */
  unit?: Unit;
}

/** The tab that shows a field at one time: as a profile, a map or a solid. */
export class FieldView {
  reference?: Reference;
  readonly redraw = coalesced(() => this.draw());
  private readonly field = byId<HTMLSelectElement>("field");
  private readonly mode = byId<HTMLSelectElement>("mode");
  private readonly time = byId<HTMLInputElement>("time");
  private readonly limits = ["low", "high"].map((id) => byId<HTMLInputElement>(id));
  private readonly stage = new Stage((picked) => this.probe(picked));
  private subject?: Subject;
  private curve?: { chart: Chart; plot: uPlot };
  private title = "";
  private playing?: ReturnType<typeof setInterval>;

  constructor() {
    for (const control of [this.time, ...this.limits, byId("outlines")]) control.oninput = this.redraw;
    this.field.oninput = () => {
      this.clearLimits();
      this.update();
    };
    this.mode.oninput = () => {
      if (this.mode.value === "slices") this.subject?.planes.switchAllOn();
      this.redraw();
    };
    byId("play").onclick = () => this.play(this.playing === undefined);
    byId("png").onclick = () => {
      if (this.curve && this.subject) watch(saveChart(this.curve.chart, this.subject.profileView));
      else this.stage.save(this.title);
    };
  }

  open(run: StoredRun | undefined): void {
    const before = this.subject;
    before?.solid?.clear();
    this.play(false);
    this.stage.clear();
    this.clearLimits();
    byId("empty").hidden = run !== undefined;
    this.subject = undefined;
    if (!run) return;
    const { body, extent } = run;
    // The planes stay where they are while the same model is edited and run again.
    const same = before && JSON.stringify(before.run.extent) === JSON.stringify(extent);
    const planes = same ? before.planes : new PlaneControls(body, extent, this.redraw);
    this.subject = {
      run,
      planes,
      profileView: new ChartView(),
      profile: extent.spread.length === 1 ? new Profile(body, extent) : undefined,
    };
    this.time.value = this.time.max;
    this.update();
  }

  /** Takes in new outputs, and moves on to the latest unless the user has gone back. */
  update(): void {
    if (!this.subject) return;
    const { field, time } = this;
    const { run } = this.subject;
    this.listFields(run);
    const following = time.value === time.max;
    time.max = String(run.outputsWith(field.value) - 1);
    if (following) time.value = time.max;
    time.disabled = byId<HTMLButtonElement>("play").disabled = time.max === "0";
    this.redraw();
  }

  private listFields({ fields, scene }: StoredRun): void {
    const { field } = this;
    const labels = fields.map((name) => fieldLabel(name, scene));
    if ([...field.options].map(({ text }) => text).join() === labels.join()) return;
    const chosen = fields.find((name) => name === field.value) ?? fields[0];
    field.replaceChildren(...fields.map((name, k) => new Option(labels[k], name, false, name === chosen)));
  }

  private clearLimits(): void {
    for (const limit of this.limits) limit.value = "";
  }

  /** One that suits the field's values at this time, unless limits have been typed in the unit on view. */
  private unitOf({ scene }: StoredRun, frame: Frame, field: string): Unit {
    const typed = field === this.field.value && this.limits.some(({ value }) => value !== "");
    return (typed && this.subject?.unit) || unitFor(kindOf(field), frame.values(field).range, scene);
  }

  private play(on: boolean): void {
    const { time } = this;
    clearInterval(this.playing);
    this.playing = undefined;
    byId("play").textContent = on ? "Hold" : "Play";
    if (!on) return;
    if (time.value === time.max) time.value = "0";
    this.redraw();
    this.playing = setInterval(() => {
      if (this.subject?.frame?.time !== this.subject?.run.times[time.valueAsNumber]) return;
      if (time.value === time.max) return this.play(false);
      time.stepUp();
      this.redraw();
    }, PLAY_INTERVAL);
  }

  private async draw(): Promise<void> {
    const { subject } = this;
    if (!subject || byId("fields").hidden) return;
    const { run, profile } = subject;
    const [index, chosen] = [this.time.valueAsNumber, this.field.value];
    const solid = run.extent.spread.length === 3;
    this.mode.hidden = !solid;
    byId("planes").hidden = !solid || this.mode.value === "swept";
    byId("range").hidden = chosen === "rock";
    byId("profile").hidden = !profile;
    for (const id of ["picture", "outlines-label", "reset"]) byId(id).hidden = profile !== undefined;
    const frame = await run.frame(index);
    const picture = profile ? undefined : await this.pictureOf(subject, frame);
    if (subject !== this.subject) return;
    subject.frame = frame;
    this.listFields(run);
    const when = run.timeNames[index];
    // A field may start at a later output.
    const field = frame.fields.includes(chosen) ? chosen : "saturation";
    const values = frame.values(field);
    const unit = this.unitOf(run, frame, field);
    if (field === chosen) [subject.unit, byId("unit").textContent] = [unit, unit.name];
    const scale = this.withLimits(fieldScale(field, values.range, run.scene, unit));
    this.title = field === "rock" ? "Rocks" : `${fieldLabel(field, run.scene)} at ${when}`;
    this.curve?.plot.destroy();
    this.curve = undefined;
    const chart = profile?.chart(field, [{ name: when, values: values.cells }], run.scene, this.reference, unit);
    if (chart) this.drawProfile(chart, subject.profileView);
    if (picture) {
      const velocity = field === "velocity" ? frame.output.cells.values("velocity") : undefined;
      const paint = { values, scale, velocity, interfaces: byId<HTMLInputElement>("outlines").checked };
      this.stage.show(picture, paint, this.title);
    }
    byId("when").textContent = this.time.ariaValueText = this.time.disabled
      ? "the start"
      : `${when} (${index} of ${this.time.max})`;
  }

  private drawProfile(automatic: Chart, view: ChartView): void {
    const shown = chartRanges(automatic).y;
    const [low, high] = this.typedLimits(shown[0], shown[1], 1);
    const chart = { ...automatic, y: { ...automatic.y, range: [low, high] as const, log: automatic.y.log && low > 0 } };
    const host = byId("profile");
    this.curve = { chart, plot: liveChart(chart, view, host, host.clientWidth, host.clientHeight - 34) };
    byId("probe").textContent = "Point at the curve to read it. Drag to zoom in, and double-click to zoom out.";
  }

  /** The limits that the user typed, in units of `per`, if they make a range. */
  private typedLimits(low: number, high: number, per: number): number[] {
    const typed = [low, high].map((own, k) => (this.limits[k].value === "" ? own : per * this.limits[k].valueAsNumber));
    return typed[0] < typed[1] ? typed : [low, high];
  }

  private withLimits(scale: ColourScale): ColourScale {
    const [low, high] = this.typedLimits(scale.low, scale.high, scale.per ?? 1);
    return { ...scale, low, high, log: scale.log && low > 0 };
  }

  private async pictureOf(subject: Subject, frame: Frame): Promise<Picture> {
    const { body, extent, initialSaturation } = subject.run;
    const mode = this.mode.hidden ? "flat" : this.mode.value;
    const across = /\d/.test(mode) ? Number(mode) : undefined;
    const planes = subject.planes.planes(across);
    const key = JSON.stringify([mode, mode === "swept" ? frame.time : planes]);
    if (subject.built?.key === key) return subject.built.picture;
    let picture: Picture;
    if (mode === "flat") picture = new MapPicture(sectionOf(body, undefined, extent), "");
    else if (across !== undefined) {
      picture = new MapPicture(
        sectionOf(body, planes[0], extent),
        `${AXIS_NAMES[across]} = ${figure(planes[0].at, 6)} ${body.unit}`,
        subject.built?.picture,
      );
    } else {
      picture = subject.solid ??= new (await import("./pictures/solid.ts")).SolidPicture(body, extent);
      const now = frame.values("saturation").cells;
      const keep = (cell: number): boolean => Math.abs(now[cell] - initialSaturation[cell]) > SWEPT;
      subject.solid.show(mode === "swept" ? { mode, keep } : { mode: mode === "block" ? mode : "slices", planes });
    }
    subject.built = { key, picture };
    return picture;
  }

  private probe(picked: Picked | undefined): void {
    const { run, frame, solid, built } = this.subject ?? {};
    const drag = solid && solid === built?.picture ? "Drag to turn, with Shift to slide" : "Drag to move";
    const swept = built?.key.includes("swept") ? `These cells' saturation has changed by over ${SWEPT}. ` : "";
    const hint = `${swept}Point at a cell to read it, and click to stay there. ${drag}, and scroll to zoom.`;
    const content =
      run && frame && picked
        ? probeContent(run, frame, picked, this.field.value, (field) => this.unitOf(run, frame, field))
        : [hint];
    byId("probe").replaceChildren(...content);
  }
}
