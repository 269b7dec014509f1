// A server with the example dictionary, and a Chromium page on its console that notes whatever goes wrong.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import axe from "axe-core";
import { chromium } from "playwright-core";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const BINARY = process.env.TERMVAULT_BIN ?? join(ROOT, "target/release/termvault");
const TOKEN = "test-admin-token";
export const PASSWORD = "test-admin-password";
export const DESKTOP = { width: 1280, height: 800 };
export const PHONE = { width: 360, height: 740 };

export async function startServer(settings = {}) {
  const data = mkdtempSync(join(tmpdir(), "termvault-"));
  const child = spawn(BINARY, ["serve", "--port", "0", "--data", data, "--load", join(ROOT, "examples/clinic.jsonl")], {
    env: {
      TERMVAULT_ADMIN_TOKEN: TOKEN,
      TERMVAULT_ADMIN_PASSWORD: PASSWORD,
      AWS_EC2_METADATA_DISABLED: "true",
      ...settings,
    },
    stdio: ["ignore", "pipe", "ignore"],
  });
  for await (const line of createInterface(child.stdout)) {
    const url = /ready at (\S+)\/$/.exec(line)?.[1];
    if (!url) continue;
    return {
      url,
      async api(method, path, body) {
        const headers = { Authorization: `Token ${TOKEN}`, "Content-Type": "application/json" };
        const reply = await fetch(url + path, { method, headers, body: JSON.stringify(body) });
        return { status: reply.status, json: await reply.json().catch(() => null) };
      },
      async stop() {
        child.kill();
        await once(child, "exit");
        rmSync(data, { recursive: true });
      },
    };
  }
  throw new Error(`${BINARY} did not start`);
}

export const startBrowser = () =>
  chromium.launch({
    executablePath: process.env.CHROMIUM ?? execFileSync("which", ["chromium"]).toString().trim(),
    args: ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"],
  });

/** `problems` gathers console errors, uncaught exceptions, dialogs, and requests to other hosts. */
export async function openPage(browser, url) {
  const page = await browser.newPage({ viewport: DESKTOP });
  const problems = [];
  page.setDefaultTimeout(20_000);
  page.on(
    "console",
    (message) => message.type() === "error" && problems.push(`${message.text()} ${message.location().url}`),
  );
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("dialog", (dialog) => problems.push(`a script opened a dialog: ${dialog.message()}`));
  page.on("request", (request) => request.url().includes(url) || problems.push(`a request to ${request.url()}`));
  return { page, problems };
}

export async function settled(page) {
  await page.locator("h1").waitFor();
  await page.waitForFunction(() => !document.querySelector('[aria-busy="true"]'));
}

export async function assertAccessible(page) {
  await settled(page);
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run());
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  assert.deepEqual(
    serious.map(({ id, nodes }) => `${page.url()} ${id}: ${nodes[0].html}`),
    [],
  );
}
