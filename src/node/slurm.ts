import { spawnSync } from "node:child_process";
import { join, resolve } from "node:path";
import { InputError } from "../diagnostics/errors.ts";
import { membersScript, mergeScript, MOST_TASKS } from "../study/job-scripts.ts";
import type { Member } from "../study/study.ts";
import { OWN_COMMAND } from "./member-pool.ts";
import type { ResultsFolder } from "./results-folder.ts";

const SLURM_LOG = "logs/slurm.log";

function sbatch(options: readonly string[]): string {
  const { error, status, stdout, stderr } = spawnSync("sbatch", ["--parsable", ...options], { encoding: "utf8" });
  if (error) throw new InputError("--slurm needs the command sbatch, which could not be started on this machine");
  const [job] = /^\d+/m.exec(stdout) ?? [];
  if (status !== 0 || !job) throw new InputError(`Slurm refused the job: ${stderr.trim()}`);
  return job;
}

/** Those of the jobs that still wait or run. */
export function activeJobs(jobs: readonly string[] = []): string[] {
  if (jobs.length === 0) return [];
  const { stdout } = spawnSync("squeue", ["--noheader", "--format=%F", `--jobs=${jobs.join(",")}`], {
    encoding: "utf8",
  });
  return [...new Set(stdout?.match(/\d+/g))];
}

export interface SubmitOptions {
  /** The most members that may run at once. */
  readonly jobs?: number;
  /** Passed to sbatch for both jobs. */
  readonly sbatch: readonly string[];
}

/** Submits the members as a job array, and a job that merges them once all have ended. Returns the two ids. */
export async function submitStudy(
  folder: ResultsFolder,
  members: readonly Member[],
  options: SubmitOptions,
): Promise<string[]> {
  const path = resolve(folder.path);
  const ids = members.map(({ id }) => id);
  await folder.write("slurm/members.sh", [membersScript(OWN_COMMAND, path, ids)]);
  await folder.write("slurm/merge.sh", [mergeScript(OWN_COMMAND, path)]);
  await folder.write(SLURM_LOG, []);
  const submit = (name: string, own: string): string =>
    sbatch([
      `--job-name=wetfront-${name}`,
      `--output=${join(path, SLURM_LOG).replaceAll("%", "%%")}`,
      "--open-mode=append",
      ...options.sbatch,
      own,
      join(path, `slurm/${name}.sh`),
    ]);
  const throttle = options.jobs ? `%${options.jobs}` : "";
  const array = submit("members", `--array=0-${Math.min(ids.length, MOST_TASKS) - 1}${throttle}`);
  try {
    return [array, submit("merge", `--dependency=afterany:${array}`)];
  } catch (error) {
    spawnSync("scancel", [array]);
    throw error;
  }
}
