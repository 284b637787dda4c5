// The scripts of a study's Slurm jobs. They hold only paths and numbers: the members' values stay in study.json.

/** Slurm refuses larger arrays unless it is configured otherwise. Beyond this, a task takes several members. */
export const MOST_TASKS = 1000;

function quoted(words: readonly string[]): string {
  return words.map((word) => `'${word.replaceAll("'", "'\\''")}'`).join(" ");
}

/** `command` starts Wetfront. Task t runs members t, t + tasks, and so on. */
export function membersScript(command: readonly string[], folder: string, ids: readonly number[]): string {
  return `#!/bin/bash
folder=${quoted([folder])}
members=(${ids.join(" ")})
status=0
trap 'exit 130' TERM
for ((k = SLURM_ARRAY_TASK_ID; k < \${#members[@]}; k += ${MOST_TASKS})); do
  log=$(printf '%04d.log' "\${members[k]}")
  ${quoted(command)} sweep-member "$folder" "\${members[k]}" >"$folder/logs/$log" 2>&1 || status=1
done
exit $status
`;
}

export function mergeScript(command: readonly string[], folder: string): string {
  return `#!/bin/bash\nexec ${quoted([...command, "sweep-merge", folder])}\n`;
}
