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
const EXPORT_WAIT_SECONDS = 300;

/** Downloads a version's export, and has it built first if there is none. */
export async function downloadExport(/** @type {Repo} */ repo, /** @type {string} */ version) {
  const path = `${versionUrl(repo.url, version)}export/`;
  for (let second = 0; second < EXPORT_WAIT_SECONDS; second++) {
    const reply = await request("GET", path);
    if (reply.status === 200) return keep(reply, `${repo.owner}_${repo.short_code}_${version}.zip`);
    if (reply.status === NO_EXPORT) {
      if (second > 0) throw new ApiError(500, { detail: "The export could not be built. Try again." });
      await request("POST", `${path}?noRedirect=true`);
    }
    await new Promise((resolve) => setTimeout(resolve, 1000));
  }
  throw new ApiError(503, { detail: "The export is still being built. Try again in a few minutes." });
}
