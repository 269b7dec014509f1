// Builds the console's two files in shared/console/web/bundle/. With --check, it only says whether they are current.

import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const web = fileURLToPath(new URL("../../shared/console/web/", import.meta.url));
const shared = { absWorkingDir: web, bundle: true, minify: true, write: false, charset: "utf8", target: "es2024" };

const script = await build({
  ...shared,
  entryPoints: ["main.js"],
  format: "esm",
  alias: { "preact/hooks": "./vendor/hooks.mjs", preact: "./vendor/preact.mjs", htm: "./vendor/htm.mjs" },
  banner: { js: "// Built from ../main.js. It holds Preact and htm, whose licences are in ../vendor/." },
  outfile: "bundle/console.js",
});
const imports = ["base", "layout", "parts", "screens"].map((name) => `@import "./styles/${name}.css";`);
const styles = await build({
  ...shared,
  stdin: { contents: imports.join(""), resolveDir: web, loader: "css" },
  outfile: "bundle/console.css",
});

mkdirSync(`${web}bundle`, { recursive: true });
for (const { path, text } of [...script.outputFiles, ...styles.outputFiles]) {
  if (!process.argv.includes("--check")) {
    writeFileSync(path, text);
  } else if (readFileSync(path, "utf8") !== text) {
    console.error(`${path} is outdated. Run: npm --prefix tests/browser run bundle`);
    process.exitCode = 1;
  }
}
