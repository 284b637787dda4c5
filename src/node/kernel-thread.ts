// The entry point of a worker thread that runs CPU kernels.
import { workerData } from "node:worker_threads";
import { type Briefing, serve } from "../backend/cpu/crew.ts";

serve(workerData as Briefing);
