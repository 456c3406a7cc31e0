// Builds the library for WebAssembly, and writes the module and its bindings to generated/.
//
// CARGO_CROSS may name a script that stands in for cargo where rustup has no such target. It is
// called as `script TARGET build ARGS...`.

import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const TARGET = "wasm32-unknown-unknown";
const playground = fileURLToPath(new URL("..", import.meta.url));

/**
 * Gives a command's output. If it fails, so does this script: it has said why already.
 * @type {(program: string, args: string[]) => string}
 */
const run = (program, args) => {
  const { error, status, stdout } = spawnSync(program, args, {
    cwd: playground,
    encoding: "utf8",
    stdio: ["ignore", "pipe", "inherit"],
    maxBuffer: Number.POSITIVE_INFINITY,
  });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
  return stdout;
};

const flags = ["--locked", "--package", "tapesmith-playground", "--profile", "wasm"];
flags.push("--message-format", "json-render-diagnostics");
const cross = process.env.CARGO_CROSS;
const messages = cross
  ? run(cross, [TARGET, "build", ...flags])
  : run("cargo", ["build", "--target", TARGET, ...flags]);

/** @type {string[]} */
const artifacts = messages
  .split("\n")
  .filter((line) => line.startsWith("{"))
  .flatMap((line) => JSON.parse(line).filenames ?? []);
const module = artifacts.find((file) => file.endsWith(".wasm"));
if (!module) throw new Error("cargo built no .wasm file");

run("cargo", ["run", "--locked", "--manifest-path", "bindgen/Cargo.toml", module, "generated"]);
