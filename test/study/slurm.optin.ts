// Needs Debian's slurm-wlm and munge. Run it with: npx vitest run --mode optin test/study/slurm
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { caseFolder, readCsv, readJson, readText, stamps } from "../support/cases.ts";
import { ROOT, wetfront } from "../support/runs.ts";

const state = mkdtempSync(join(tmpdir(), "wetfront-slurm-"));
const env = { ...process.env, SLURM_CONF: join(state, "slurm.conf") };
const slurm = (command, ...args) => spawnSync(command, args, { env, encoding: "utf8" }).stdout;
const drained = () => vi.waitUntil(() => slurm("squeue", "--noheader") === "", { timeout: 150_000, interval: 500 });

let cluster;
let stopped;

beforeAll(async () => {
  cluster = spawn(join(ROOT, "scripts/local-slurm.sh"), [state], { stdio: ["ignore", "pipe", "inherit"] });
  stopped = once(cluster, "exit");
  expect(String(await Promise.race([once(cluster.stdout, "data"), stopped]))).toBe("ready\n");
});

afterAll(async () => {
  cluster.kill();
  await stopped;
  rmSync(state, { recursive: true });
});

test("the cluster listens on loopback only", () => {
  const listening = slurm("ss", "--no-header", "--tcp", "--listening", "--numeric");
  const ports = [...readText(env.SLURM_CONF).matchAll(/Port=(\d+)/g)].map(([, port]) => port);
  const addresses = ports.map((port) => new RegExp(`(\\S+):${port}\\s`).exec(listening)?.[1]);
  expect(addresses).toEqual([expect.stringMatching(/^127\./), expect.stringMatching(/^127\./)]);
});

test("a sweep runs as a job array with a merge job, and a rerun submits only what is missing", async () => {
  const cwd = caseFolder();
  const out = "Ann's 5% $(touch oops) study";
  const sweep = (values, ...more) =>
    wetfront(["sweep", "case.yaml", "--out", out, "--vary", `rocks.sand.porosity=${values}`, ...more], { cwd, env });

  expect(sweep("0.2,7,0.3", "--slurm", "--sbatch=--begin=now+1hour", "--jobs", "2").status).toBe(0);
  const [array, merge] = readJson(cwd, out, "study.json").jobs;
  expect(slurm("squeue", "--noheader", "--format=%K", `--jobs=${array}`)).toBe("0-2%2\n");
  expect(slurm("squeue", "--noheader", "--format=%E", `--jobs=${merge}`)).toContain(`afterany:${array}`);
  expect(sweep("0.2", "--slurm")).toMatchObject({ status: 2, stderr: expect.stringContaining("still at work") });
  for (const job of [array, merge]) slurm("scontrol", "update", `JobId=${job}`, "StartTime=now");
  await drained();
  expect(readCsv(cwd, out, "members.csv").map(({ status }) => status)).toEqual(["complete", "failed", "complete"]);
  expect(readText(cwd, out, "report.html")).toContain("P90");
  expect(readText(cwd, out, "logs/slurm.log")).toContain("1 of 3 members did not complete");

  const before = stamps(join(cwd, out, "members"));
  expect(sweep("0.2,0.25,0.3", "--slurm").stderr).toContain("with 1 to run");
  await drained();
  expect(stamps(join(cwd, out, "members"))).toMatchObject(before);
  expect(existsSync(join(cwd, "oops"))).toBe(false);

  const local = ["sweep", "case.yaml", "--out", "local", "--vary", "rocks.sand.porosity=0.2,0.25,0.3"];
  expect(wetfront(local, { cwd }).status).toBe(0);
  expect(readText(cwd, out, "percentiles.csv")).toBe(readText(cwd, "local/percentiles.csv"));
});

test("what Slurm refuses is reported", () => {
  const args = ["sweep", "case.yaml", "--vary", "time.end=1day", "--sbatch=--partition=none"];
  expect(wetfront(args, { cwd: caseFolder(), env })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/Slurm refused the job: .*invalid partition/),
  });
});
