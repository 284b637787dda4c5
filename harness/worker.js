import { tasks } from "./tasks.js";

onmessage = ({ data: { name, args } }) =>
  tasks[name](...args).then(
    (result) => postMessage({ result }),
    (error) => postMessage({ failure: String(error) }),
  );
