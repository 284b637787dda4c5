// Installs the dependencies if they are missing or out of date, and builds. Needs nothing but Node and npm.
import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

// Installing runs the build through `prepare`. npm writes its own record a moment before the lock file.
const installed = modified("node_modules/.package-lock.json") + 5000 >= modified("package-lock.json");
const command = installed ? "npm run --silent build" : "npm ci --include=dev --no-audit --no-fund";
process.exit(spawnSync(command, { shell: true, stdio: "inherit" }).status ?? 1);
