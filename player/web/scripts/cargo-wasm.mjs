import { execFileSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { root } from "./stamp.mjs";

const TARGET = "wasm32-unknown-unknown";

/** The standard library is compiled too, for size: that makes the download smaller. */
const SMALL = ["-Zbuild-std=std,panic_abort", "-Zbuild-std-features=optimize_for_size"];
/** Nobody could read a panic's message, so a panic is a bare trap. */
const TRAP = ["-Zunstable-options", "-Cpanic=immediate-abort"];
const LIBRARY = "lib/rustlib/src/rust/library";

/** The usual toolchain if it has the library's source; else Debian's. */
function toolchain() {
  const sysroot = execFileSync("rustc", ["--print", "sysroot"]).toString().trim();
  if (existsSync(join(sysroot, LIBRARY))) return { sysroot, cargo: "cargo", env: {} };
  if (!existsSync(join("/usr", LIBRARY))) {
    throw new Error(
      'no wasm toolchain: run "rustup component add rust-src", ' +
        'or on Debian "apt-get install rustc-web cargo-web rust-web-src lld-22"',
    );
  }
  const env = { RUSTC: "/usr/bin/rustc", CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER: "wasm-ld-22" };
  return { sysroot: "/usr", cargo: "/usr/bin/cargo", env };
}

/** Keeps the builder's own paths out of the module. */
function remappings(sysroot) {
  const sources = join(process.env.CARGO_HOME ?? join(homedir(), ".cargo"), "registry/src");
  const registries = existsSync(sources) ? readdirSync(sources) : [];
  const prefixes = [...registries.map((name) => join(sources, name)), join(sysroot, LIBRARY)];
  return prefixes.map((prefix) => `--remap-path-prefix=${prefix}=`);
}

/** Compiles the module, and says where it is. */
export function compileModule() {
  const { sysroot, cargo, env } = toolchain();
  const args = ["build", "-p", "card-salesman-wasm", "--profile", "wasm", "--target", TARGET];
  execFileSync(cargo, [...args, ...SMALL], {
    cwd: root,
    stdio: "inherit",
    env: {
      ...process.env,
      ...env,
      RUSTC_BOOTSTRAP: "1",
      CARGO_ENCODED_RUSTFLAGS: [...TRAP, ...remappings(sysroot)].join("\x1f"),
    },
  });
  const target = resolve(root, process.env.CARGO_TARGET_DIR ?? "target");
  return join(target, TARGET, "wasm/card_salesman_wasm.wasm");
}

/** Over plain HTTP a browser accepts nothing better than gzip, which is a third larger than xz. */
export function compress(path) {
  const args = ["--stdout", "--check=crc32", "--lzma2=preset=9e,dict=2MiB,pb=0,lc=4", path];
  return execFileSync("xz", args, { maxBuffer: 1 << 26 });
}
