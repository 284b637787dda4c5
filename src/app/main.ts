// Opens cases and results, and hands them to the editor, the runner and the viewer.
import { isCaseFile } from "../case/memory-files.ts";
import type { ReadResult } from "../results/report/output.ts";
import { titleOf } from "../results/report/scene.ts";
import { byId, element, setStatus, watch } from "./dom.ts";
import { Editor } from "./editor.ts";
import { Job, readerOf } from "./job.ts";
import { onOpen, type Opened } from "./opening.ts";
import { Runner } from "./runner.ts";
import { StoredRun } from "./stored-run.ts";
import { fetchBytes, fetchFile } from "./transfer.ts";
import { Viewer } from "./viewer.ts";
import type { Project } from "./worker/messages.ts";

/** The pause in typing after which the case is checked, in ms. */
const CHECK_DELAY = 400;
const FIRST_EXAMPLE = "co2-plume";

interface MenuItem {
  readonly name: string;
  readonly about?: string;
  readonly open: () => Promise<void>;
}

const urlOf = (path: string): string => new URL(path, location.href).href;

const viewer = new Viewer();
const editor = new Editor(() => {
  edited = true;
  if (runner.hasRun) setStatus("The results on view are from before your change.");
  clearTimeout(typing);
  typing = setTimeout(check, CHECK_DELAY);
});
const runner = new Runner(viewer, (problems) => editor.report(problems));
const menu = byId<HTMLSelectElement>("example");
/** What each entry of the menu opens. */
const entries = new Map<HTMLOptionElement, () => Promise<void>>();

let project: Project | undefined;
let checking: Job | undefined;
let typing: ReturnType<typeof setTimeout> | undefined;
let edited = false;

function check(): void {
  checking?.end();
  if (!project) return;
  const { files } = project;
  const job = new Job({ kind: "check", project }, (reply) => {
    if (reply.kind === "input") {
      files.set(reply.path, reply.content);
      editor.listFiles();
    }
    if (reply.kind === "refused") editor.report(reply.problems);
    if (reply.kind === "refused" && !runner.hasRun) setStatus("Mend the problems under the case's text.", true);
    if (reply.kind === "failed") editor.report([{ message: reply.message }]);
    if (reply.kind !== "valid") return;
    editor.report([], reply.warnings, `The case is valid: ${reply.description}.`);
    if (runner.hasRun) return;
    setStatus("This is the initial state. Press Run to simulate.");
    watch(
      StoredRun.open(readerOf(job.results)).then((start) => job === checking && !runner.hasRun && viewer.open(start)),
    );
  });
  checking = job;
}

function begin(next: Project | undefined, title: string): void {
  checking?.end();
  [project, checking, edited] = [next, undefined, false];
  runner.open(next);
  viewer.open(undefined);
  viewer.overlay(undefined);
  document.title = `${title} · Wetfront`;
}

async function openCase(next: Project): Promise<void> {
  begin(next, next.caseFile);
  await editor.open(next.files, next.caseFile);
  check();
}

async function openRemoteCase(remote: string, caseFile: string): Promise<void> {
  const content = await fetchFile(remote, caseFile);
  if (!content) throw new Error(`Cannot open ${caseFile}: there is no such file.`);
  await openCase({ caseFile, files: new Map([[caseFile, content]]), remote });
}

async function openResults(read: ReadResult): Promise<void> {
  setStatus("Reading the results…");
  const run = await StoredRun.open(read);
  const { scene, summary } = run;
  begin(undefined, titleOf(scene));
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

function addToMenu(label: string, items: readonly MenuItem[]): void {
  const options = items.map(({ name, about = "", open }) => {
    const option = element("option", { value: name, title: about }, name);
    entries.set(option, open);
    return option;
  });
  if (options.length > 0) menu.append(element("optgroup", { label }, ...options));
}

async function choose(name: string): Promise<void> {
  const option = [...entries.keys()].findLast(({ value }) => value === name);
  if (!option) return;
  option.selected = true;
  await entries.get(option)?.();
}

/** The runs and cases among some paths: those nearest the top first, and a run before a case beside it. */
function itemsAmong(
  paths: Iterable<string>,
  reader: (folder: string) => ReadResult,
  open: (caseFile: string) => Promise<void>,
): MenuItem[] {
  const runFolder = (path: string): string | undefined => /^(|.*\/)fields\.pvd$/.exec(path)?.[1];
  const rank = (path: string): number => 2 * path.split("/").length + (runFolder(path) === undefined ? 1 : 0);
  return [...paths]
    .sort((p, q) => rank(p) - rank(q) || p.localeCompare(q))
    .flatMap((path) => {
      const folder = runFolder(path);
      if (folder !== undefined) return [{ name: `${folder}results`, open: () => openResults(reader(folder)) }];
      return isCaseFile(path) ? [{ name: path, open: () => open(path) }] : [];
    });
}

const mayLeave = (): boolean => !edited || confirm("Open this, and drop your changes to the present case?");

/** Files with no case among them join the case that is open, so a missing mesh can be dropped in afterwards. */
async function openFiles(files: Opened): Promise<void> {
  const paths = [...files.keys()];
  const items = itemsAmong(
    paths,
    (folder) => readerOf(files, folder),
    (caseFile) => openCase({ caseFile, files: new Map(files) }),
  );
  if (items.length > 0) {
    if (!mayLeave()) return;
    addToMenu("Your files", items);
    return choose(items[0].name);
  }
  if (!project)
    throw new Error("None of these files is a case (.yaml, .yml, .json), a deck (.DATA) or a run's fields.pvd.");
  const beside = project.caseFile.replace(/[^/]*$/, "");
  for (const [path, content] of files) project.files.set(beside + path, content);
  await editor.open(project.files, project.caseFile);
  setStatus(
    `Added ${paths.slice(0, 5).join(", ")}${paths.length > 5 ? " and more" : ""} beside ${project.caseFile}, which may name them.`,
  );
  check();
}

async function start(): Promise<void> {
  const json = async <Content>(path: string): Promise<Content> => (await fetch(path)).json() as Promise<Content>;
  const served = await json<string[]>("served.json");
  const examples = await json<{ name: string; caseFile: string; about: string }[]>("examples.json");
  const folder = urlOf("files/");
  const given = itemsAmong(
    served,
    (inner) => (path) => fetchBytes(folder, inner + path),
    (caseFile) => openRemoteCase(folder, caseFile),
  );
  addToMenu(
    "Examples",
    examples.map((example) => ({
      ...example,
      open: () => openRemoteCase(urlOf(`examples/${example.name}/`), example.caseFile),
    })),
  );
  addToMenu("In the folder", given);
  await choose(given[0]?.name ?? FIRST_EXAMPLE);
}

let chosen = menu.selectedIndex;
menu.onfocus = () => (chosen = menu.selectedIndex);
menu.onchange = () => {
  if (!mayLeave()) menu.selectedIndex = chosen;
  else watch(entries.get(menu.selectedOptions[0])?.() ?? Promise.resolve());
  chosen = menu.selectedIndex;
};
onOpen(openFiles);
watch(start());
