// Signs in to the console through an OpenID Connect provider.

import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { CLIENT, TestProvider, newKey } from "./provider.js";
import { startBrowser, startServer } from "./support.js";

let provider, server, browser;
const callback = () => `${server.url}/users/oidc/callback/`;

before(async () => {
  provider = await new TestProvider().listen();
  server = await startServer({
    TERMVAULT_OIDC_ISSUER: provider.issuer,
    TERMVAULT_OIDC_CLIENT_ID: CLIENT.id,
    TERMVAULT_OIDC_CLIENT_SECRET: CLIENT.secret,
    TERMVAULT_OIDC_GROUPS: "editors=Clinic",
    TERMVAULT_OIDC_ADMIN_GROUP: "operators",
  });
  provider.serve(callback());
  browser = await startBrowser();
});

after(async () => {
  await browser?.close();
  await server?.stop();
  provider?.stop();
});

/** In a new browser profile. Returns the account with its organizations, or else the refusal's text. */
async function signIn(person, forgery) {
  Object.assign(provider, { person, forgery });
  const page = await browser.newPage();
  await page.goto(`${server.url}/console/#/sign-in/?next=/orgs/Clinic/`);
  await page.getByRole("button", { name: "Use single sign-on" }).click();
  await page.waitForFunction(() => location.hash === "#/orgs/Clinic/" || document.querySelector("[role=alert]"));
  const token = await page.evaluate(() => localStorage.getItem("termvault.token"));
  const read = async (path) =>
    (await fetch(server.url + path, { headers: { Authorization: `Token ${token}` } })).json();
  const outcome = token
    ? { ...(await read("/user/")), orgs: (await read("/user/orgs/")).map((org) => org.id) }
    : { refusal: await page.getByRole("alert").innerText() };
  await page.close();
  return outcome;
}

test("a person is known by subject, and their groups are followed at each sign-in", async () => {
  const first = await signIn({ sub: "1", preferred_username: "editor", groups: ["editors", "operators"] });
  assert.deepEqual([first.username, first.is_staff, first.orgs], ["editor", true, ["Clinic"]]);
  const later = await signIn({ sub: "1", preferred_username: "renamed", groups: [] });
  assert.deepEqual([later.username, later.is_staff, later.orgs], ["editor", false, []]);
});

test("a name or an email address takes over no account", async () => {
  const email = "local@example.org";
  await server.api("POST", "/users/", { username: "local", email, password: "correct horse" });
  const person = await signIn({ sub: "2", preferred_username: "local", email, email_verified: true });
  assert.equal(person.username, "local-2");
  assert.notEqual(person.email, email);
  const pretender = await signIn({ sub: "3", preferred_username: "ocladmin" });
  assert.deepEqual([pretender.username, pretender.is_staff], ["ocladmin-2", false]);
});

test("a rotated key is known at once", async () => {
  provider.serve(callback());
  assert.equal((await signIn({ sub: "4", preferred_username: "rotated" })).username, "rotated");
});

test("an ID token with a wrong issuer, audience, expiry, nonce or signature makes no account", async () => {
  const person = { sub: "5", preferred_username: "forged" };
  const wrong = [{ iss: "https://example.org" }, { aud: "another" }, { exp: 1 }, { nonce: "another" }];
  for (const forgery of [...wrong.map((claims) => ({ claims })), { key: newKey() }]) {
    assert.match((await signIn(person, forgery)).refusal, /ID token is not valid/);
  }
  assert.equal((await server.api("GET", "/users/forged/")).status, 404);
  assert.equal((await signIn(person, { claims: {} })).username, "forged");
});

test("a deactivated account stays out", async () => {
  const person = { sub: "6", preferred_username: "former" };
  await signIn(person);
  await server.api("DELETE", "/users/former/");
  assert.match((await signIn(person)).refusal, /deactivated/);
});

test("an answer that this browser did not ask for is refused", async () => {
  const page = await browser.newPage();
  await page.goto(`${callback()}?code=1&state=1`);
  assert.match(await page.getByRole("alert").innerText(), /another browser/);
  await page.goto(`${server.url}/console/#state=1&code=1`);
  assert.match(await page.getByRole("alert").innerText(), /did not begin in this tab/);
  await page.close();
});
