// Downloads that need the user's token, which a plain link would not send.

import { ApiError, request } from "./api.js";
import { versionUrl } from "./urls.js";

/** @type {(reply: Response, fallbackName: string) => Promise<void>} */
async function keep(reply, fallbackName) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(await reply.blob());
  link.download = /filename="?([^";]+)/.exec(reply.headers.get("Content-Disposition") ?? "")?.[1] ?? fallbackName;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** @type {(path: string, fallbackName: string) => Promise<void>} */
export const download = async (path, fallbackName) => keep(await request("GET", path), fallbackName);

const NO_EXPORT = 204;
const EXPORT_WAIT_MILLISECONDS = 300_000;

/** @typedef {"zip" | "csv" | "xlsx"} ExportFormat */

/**
 * Downloads a version's export, and has it built first if there is none.
 * @param {Repo} repo
 * @param {string} version
 * @param {ExportFormat} format
 */
export async function downloadExport(repo, version, format) {
  const path = `${versionUrl(repo.url, version)}export/`;
  const deadline = Date.now() + EXPORT_WAIT_MILLISECONDS;
  for (let tries = 0; Date.now() < deadline; tries++) {
    const reply = await request("GET", `${path}?format=${format}`);
    if (reply.status === 200) return keep(reply, `${repo.owner}_${repo.short_code}_${version}.${format}`);
    if (reply.status === NO_EXPORT) {
      if (tries > 0) throw new ApiError(500, { detail: "The export could not be built. Try again." });
      await request("POST", `${path}?noRedirect=true`);
    }
    await new Promise((resolve) => setTimeout(resolve, 1000));
  }
  throw new ApiError(503, { detail: "The export is still being built. Try again in a few minutes." });
}
