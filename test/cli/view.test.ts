import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { serveApp } from "../../src/node/app-server.ts";
import { viewAddress } from "../support/app.ts";
import { scratch, wetfront } from "../support/runs.ts";

/** Sends the path as it is, which `fetch` would tidy. */
function ask(address, path, options = {}) {
  return new Promise((resolve, reject) => {
    const heard = (response) =>
      text(response).then(
        (body) => resolve({ status: response.statusCode, type: response.headers["content-type"], body }),
        reject,
      );
    request(address, { path, ...options }, heard)
      .on("error", reject)
      .end();
  });
}

test("only the folder's own files are served, and only to a page on this machine", async () => {
  const root = scratch();
  const folder = join(root, "given");
  for (const name of ["given/grid", "given-too"]) mkdirSync(join(root, name), { recursive: true });
  for (const name of ["outside.txt", "given-too/a.txt", "given/.hidden"]) writeFileSync(join(root, name), "private");
  for (const name of ["case.yaml", "grid/a #1.html"]) writeFileSync(join(folder, name), "public");
  symlinkSync(join(root, "outside.txt"), join(folder, "link.txt"));
  symlinkSync(root, join(folder, "up"));
  symlinkSync(join(folder, "case.yaml"), join(folder, "inside.txt"));
  const address = await viewAddress(folder);

  expect(JSON.parse((await ask(address, "/served.json")).body)).toEqual(["case.yaml"]);
  for (const path of ["case.yaml", "inside.txt", "grid/a%20%231.html"])
    expect(await ask(address, `/files/${path}`)).toEqual({
      status: 200,
      type: "application/octet-stream",
      body: "public",
    });
  const outside = ["../outside.txt", "..%2foutside.txt", "%2e%2e/given-too/a.txt", "link.txt", "up/outside.txt"];
  for (const path of [...outside, join(root, "outside.txt"), ".hidden", "grid", "%", "a%00"])
    expect((await ask(address, `/files/${path}`)).status, path).toBe(404);
  expect((await ask(address, "/../../package.json")).status).toBe(404);
  expect((await ask(address, "/files/case.yaml", { headers: { host: "localhost.example" } })).status).toBe(403);
  expect((await ask(address, "/files/case.yaml", { method: "PUT" })).status).toBe(405);
});

test("the server listens on loopback, has no files unless given some, and a port in use is bad input", async () => {
  const server = await serveApp({ entries: [] }, 0);
  onTestFinished(() => void server.close());
  const { address, port } = server.address();
  expect(address).toBe("127.0.0.1");
  expect((await ask(`http://${address}:${port}`, "/files/package.json")).status).toBe(404);
  expect(wetfront(["view", "--no-open", "--port", String(port)])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("in use"),
  });
});

test.each([
  ["a missing path", "absent", "no such file"],
  ["an empty folder", ".", "holds no case"],
])("%s is refused", (_, path, cause) => {
  const { status, stderr } = wetfront(["view", path, "--no-open"], { cwd: scratch() });
  expect([status, stderr]).toEqual([2, expect.stringContaining(cause)]);
});
