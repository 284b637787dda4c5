import type { Problem } from "../diagnostics/errors.ts";
import { counted, duration } from "../diagnostics/wording.ts";
import type { Summary } from "../results/summary.ts";
import { byId, coalesced, save, setStatus, watch } from "./dom.ts";
import { Job, readerOf } from "./job.ts";
import { StoredRun } from "./stored-run.ts";
import { zipOf } from "./transfer.ts";
import type { Viewer } from "./viewer.ts";
import type { Project, Reply, RunChoice } from "./worker/messages.ts";

type State = "idle" | "running" | "pausing" | "paused" | "stopping";

const RUN_LABELS = { idle: "Run", running: "Pause", pausing: "Pause", paused: "Resume", stopping: "Pause" };

/** The buttons that run, pause and stop a case, and download its results. */
export class Runner {
  private state: State = "idle";
  private project?: Project;
  private job?: Job;
  private stored?: StoredRun;
  private comparison = false;
  private readonly takeResults = coalesced(() => this.showResults());

  constructor(
    private readonly viewer: Viewer,
    private readonly onRefused: (problems: readonly Problem[]) => void,
  ) {
    byId("run").onclick = () => this.advance();
    byId("stop").onclick = () => this.stop();
    byId("download").onclick = () => {
      if (this.job) watch(zipOf(new Map(this.job.results)).then((zip) => save("results.zip", zip)));
    };
    addEventListener("keydown", ({ key, ctrlKey, metaKey }) => {
      if (key === "Enter" && (ctrlKey || metaKey)) byId("run").click();
    });
    addEventListener("beforeunload", (event) => {
      if (this.state !== "idle") event.preventDefault();
    });
  }

  /** Whether there is a run, finished or not, whose results are to stay on view. */
  get hasRun(): boolean {
    return this.state !== "idle" || this.stored !== undefined;
  }

  /** Ends and forgets any run. */
  open(project: Project | undefined): void {
    this.job?.end();
    [this.project, this.job, this.stored] = [project, undefined, undefined];
    byId("device").textContent = "";
    byId<HTMLProgressElement>("progress").value = 0;
    this.enter("idle", "");
  }

  private enter(state: State, status: string, failed = false): void {
    this.state = state;
    const waiting = state === "pausing" || state === "stopping";
    Object.assign(byId("run"), { textContent: RUN_LABELS[state], disabled: !this.project || waiting });
    byId<HTMLButtonElement>("stop").disabled = state === "idle";
    byId<HTMLSelectElement>("backend").disabled = state !== "idle";
    byId<HTMLButtonElement>("download").disabled = !this.job?.results.size || (state !== "idle" && state !== "paused");
    setStatus(status, failed);
  }

  private advance(): void {
    const { project, state } = this;
    if (state !== "idle") {
      this.job?.send({ kind: state === "paused" ? "resume" : "pause" });
      return state === "paused"
        ? this.enter("running", "Resuming…")
        : this.enter("pausing", "Pausing after this step…");
    }
    if (!project) return;
    this.open(project);
    const choice = byId<HTMLSelectElement>("backend").value as RunChoice;
    this.comparison = choice === "both";
    this.job = new Job({ kind: "run", project, choice }, (reply) => this.hear(reply));
    this.enter("running", "Starting…");
  }

  /** The first press lets the step end, so that the results are whole. A second does not wait. */
  private stop(): void {
    if (this.state === "paused" || this.state === "stopping") {
      this.job?.end();
      return this.enter("idle", "Stopped. The results so far are kept.");
    }
    this.job?.send({ kind: "pause" });
    this.enter("stopping", "Stopping after this step. Press Stop again not to wait.");
  }

  private hear(reply: Reply): void {
    const progress = byId<HTMLProgressElement>("progress");
    if (reply.kind === "result" && /(fields\.pvd|summary\.json)$/.test(reply.path)) this.takeResults();
    if (reply.kind === "started") byId("device").textContent = `Computing on: ${reply.device}`;
    if (reply.kind === "progress" && this.state === "running") {
      progress.value = reply.time / reply.end;
      setStatus(`Running: ${duration(reply.time)} of ${duration(reply.end)}`);
    }
    if (reply.kind === "paused") {
      if (this.state === "stopping") this.stop();
      else this.enter("paused", "Paused.");
    }
    if (reply.kind === "finished") {
      progress.value = 1;
      if (this.comparison) byId("device").textContent = "To see the difference, choose it among the fields.";
      this.enter("idle", reply.message);
      watch(this.countWarnings(reply.message));
    }
    if (reply.kind === "failed") this.enter("idle", `The run failed. ${reply.message}`, true);
    if (reply.kind === "refused") {
      this.onRefused(reply.problems);
      this.enter("idle", "The case cannot be run. Its problems are listed under its text.", true);
    }
  }

  private async countWarnings(message: string): Promise<void> {
    const { warnings } = JSON.parse((await this.job?.results.get("summary.json")?.text()) ?? "{}") as Partial<Summary>;
    if (warnings?.length && this.state === "idle")
      setStatus(`${message} See Summary for ${counted(warnings.length, "warning")}.`);
  }

  private async showResults(): Promise<void> {
    const { job, stored } = this;
    if (!job?.results.has("fields.pvd")) return;
    await stored?.refresh();
    const run = stored ?? (await StoredRun.open(readerOf(job.results), this.comparison));
    if (job !== this.job) return;
    this.stored = run;
    if (this.viewer.run === run) this.viewer.update();
    else this.viewer.open(run);
  }
}
