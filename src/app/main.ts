// Opens cases and results, and hands them to the editor, the runner and the viewer.
import type { ReadResult } from "../results/report/output.ts";
import { titleOf } from "../results/report/scene.ts";
import { byId, coalesced, setStatus, watch } from "./dom.ts";
import { Editor } from "./editor.ts";
import { Job, readerOf } from "./job.ts";
import { itemsAmong, Menu } from "./menu.ts";
import { onOpen, type Opened } from "./opening.ts";
import { Runner } from "./runner.ts";
import { StoredRun } from "./stored-run.ts";
import { fetchBytes } from "./transfer.ts";
import { Viewer } from "./viewer.ts";
import { Workspace } from "./workspace.ts";

/** The pause in typing after which the case is checked, in ms. */
const CHECK_DELAY = 400;
const FIRST_EXAMPLE = "co2-plume";
const CASES = "A case ends in .yaml, .yml or .json, and a deck in .DATA. Results are a folder with fields.pvd.";

const urlOf = (path: string): string => new URL(path, location.href).href;
const listed = (paths: readonly string[]): string =>
  paths.slice(0, 5).join(", ") + (paths.length > 5 ? " and more" : "");

let workspace: Workspace | undefined;
let checking: Job | undefined;
let typing: ReturnType<typeof setTimeout> | undefined;

const viewer = new Viewer();
const menu = new Menu(mayLeave);
const editor = new Editor({
  onEdit(path, content) {
    workspace?.edit(path, content);
    labelPage();
    clearTimeout(typing);
    typing = setTimeout(check, CHECK_DELAY);
  },
  async onChoose(path) {
    if (workspace?.turnTo(path)) {
      menu.point(path);
      editor.report([]);
      check();
    }
    await readDiskAgain([path]).finally(() => editor.show(path));
    labelPage();
  },
  onSave: (path) => void workspace?.unsaved.delete(path),
});
const runner = new Runner(viewer, {
  prepare: () => readDiskAgain(),
  onRefused: (problems) => editor.report(problems),
  onShown: labelPage,
});

/** Says which case Run will take, and whether the results on view are still its own. */
function labelPage(): void {
  const { origin } = runner;
  const { caseFile = "", revision } = workspace ?? {};
  if (workspace) document.title = `${caseFile} · Wetfront`;
  byId("part").textContent = workspace && editor.path !== caseFile ? `Run takes ${caseFile}` : "";
  const stale = byId("stale");
  stale.hidden = !origin || (origin.caseFile === caseFile && origin.revision === revision);
  stale.textContent =
    origin?.caseFile === caseFile
      ? "These results are from before the case was changed. Press Run to update them."
      : `These results are of ${origin?.caseFile}. Press Run to simulate ${caseFile}.`;
}

async function readDiskAgain(paths?: string[]): Promise<void> {
  const own = workspace;
  const mayDrop = (path: string): boolean => confirm(`${path} has changed on disk. Load it, and discard your changes?`);
  const changed = await own?.refresh(mayDrop, paths);
  if (!changed?.length || own !== workspace) return;
  if (changed.includes(editor.path)) await editor.show(editor.path);
  check();
}

function check(): void {
  checking?.end();
  const own = workspace;
  if (!own) return;
  labelPage();
  const job = new Job({ kind: "check", project: own.project }, (reply) => {
    if (reply.kind === "input") own.noteInput(reply.path, reply.content);
    if (reply.kind !== "valid" && reply.kind !== "refused" && reply.kind !== "failed") return;
    if (reply.kind === "refused" && own.supplyMissing()) return check();
    editor.listFiles();
    const { strays, caseFile } = own;
    const notes = strays.length > 0 ? [`Not a case, and not read by ${caseFile}: ${listed(strays)}. ${CASES}`] : [];
    if (reply.kind !== "valid") {
      editor.report(reply.kind === "refused" ? reply.problems : [{ message: reply.message }], notes);
      if (!runner.hasRun) setStatus("Fix the problems listed under the case's text.", true);
      return;
    }
    editor.report([], [...notes, ...reply.warnings], `${caseFile} is valid: ${reply.description}.`);
    if (runner.hasRun) return;
    // In a narrow window the notes are out of sight.
    setStatus(notes[0] ?? "This is the initial state. Press Run to simulate.");
    watch(
      StoredRun.open(readerOf(job.results)).then((start) => job === checking && !runner.hasRun && viewer.open(start)),
    );
  });
  checking = job;
}

function begin(next: Workspace | undefined): void {
  checking?.end();
  [workspace, checking] = [next, undefined];
  runner.open(next);
  viewer.open(undefined);
  viewer.overlay(undefined);
  labelPage();
}

async function openCase(next: Workspace): Promise<void> {
  await next.refresh(() => true);
  if (!next.files.has(next.caseFile)) throw new Error(`Cannot open ${next.caseFile}.`);
  begin(next);
  await editor.open(next.files, next.caseFile);
  check();
}

async function openResults(read: ReadResult): Promise<void> {
  setStatus("Reading the results…");
  const run = await StoredRun.open(read);
  const { scene, summary } = run;
  begin(undefined);
  document.title = `${titleOf(scene)} · Wetfront`;
  const inputs = scene.inputs.filter(({ whole }) => whole);
  await editor.open(new Map(inputs.map(({ file, text }) => [file, new Blob([text])])), inputs[0]?.file ?? "", true);
  const changes = scene.settings.length > 0 ? `, changed by ${scene.settings.join(" and ")}` : "";
  editor.report(
    [],
    summary?.warnings,
    `These are the inputs of a stored run${changes}. To edit, open the case itself.`,
  );
  viewer.open(run);
  byId<HTMLProgressElement>("progress").value = (run.times.at(-1) ?? 0) / scene.end;
  setStatus(`Stored results of ${titleOf(scene)}: ${summary?.status ?? "unfinished"}.`, summary?.status === "failed");
}

/** What exists only in this page. */
function unsavedWork(): string[] {
  const edits = [...(workspace?.unsaved ?? [])];
  return [
    ...(edits.length > 0 ? [`your changes to ${listed(edits)}`] : []),
    ...(runner.hasUnsaved ? ["the results that you have not downloaded"] : []),
  ];
}

function mayLeave(): boolean {
  const work = unsavedWork();
  return work.length === 0 || confirm(`Open this, and discard ${work.join(" and ")}?`);
}

/** Files with no new case among them join the case that is open, so a missing mesh can be dropped in afterwards. */
async function openFiles(files: Opened): Promise<void> {
  const [paths, own] = [[...files.keys()], workspace];
  const items = itemsAmong(
    paths,
    (folder) => openResults(readerOf(files, folder)),
    (caseFile) => openCase(new Workspace(caseFile, files)),
  );
  if (items.some(({ name }) => !own?.wants(name))) {
    if (!mayLeave()) return;
    menu.add("Your files", items);
    return menu.open(items[0].name);
  }
  if (!own) throw new Error(`Not a case: ${listed(paths)}. ${CASES}`);
  const edited = paths.map((path) => own.placeOf(path)).filter((path) => own.unsaved.has(path));
  if (edited.length > 0 && !confirm(`Replace ${listed(edited)}, and discard your changes?`)) return;
  own.add(files);
  await editor.open(own.files, own.caseFile);
  check();
}

async function start(): Promise<void> {
  const json = async <Content>(path: string): Promise<Content> => (await fetch(path)).json() as Promise<Content>;
  const served = await json<string[]>("served.json");
  const examples = await json<{ name: string; caseFile: string; about: string }[]>("examples.json");
  const folder = urlOf("files/");
  const given = itemsAmong(
    served,
    (inner) => openResults((path) => fetchBytes(folder, inner + path)),
    (caseFile) => openCase(new Workspace(caseFile, new Map(), folder)),
  );
  menu.add(
    "Examples",
    examples.map((example) => ({
      ...example,
      open: () => openCase(new Workspace(example.caseFile, new Map(), urlOf(`examples/${example.name}/`))),
    })),
  );
  menu.add("In the folder", given);
  await menu.open(given[0]?.name ?? FIRST_EXAMPLE);
}

addEventListener("beforeunload", (event) => {
  if (unsavedWork().length > 0) event.preventDefault();
});
addEventListener(
  "focus",
  coalesced(() => readDiskAgain()),
);
onOpen(openFiles);
watch(start());
