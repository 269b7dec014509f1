// A terminologist's day in the console. The steps share one page, and run in order.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, afterEach, before, beforeEach, describe, it } from "node:test";
import { assertAccessible, DESKTOP, openPage, PASSWORD, PHONE, settled, startBrowser, startServer } from "./support.js";

const TERMS = "/orgs/Clinic/sources/Terms/";
const DENGUE = `${TERMS}concepts/007/`;
const CSV = `resource_type;owner_id;source;id;name;concept_class;attr:days:int
Concept;Clinic;Terms;007;Dengue fever;Diagnosis;7
Concept;Clinic;Terms;008;Yellow fever;Diagnosis;a few
Concept;Clinic;Terms;009;<script>alert(1)</script>;Diagnosis;3
`;

describe("the console", () => {
  let server, browser, page, problems;
  const button = (name) => page.getByRole("button", { name, exact: true });
  const link = (name) => page.getByRole("link", { name, exact: true }).first();
  const sees = (text) => page.getByText(text).first().waitFor();
  const row = (name) => page.getByRole("group", { name, exact: true });
  const visit = async (path) => {
    await page.goto(`${server.url}/console/#${path}`);
    await page.reload();
    await settled(page);
  };
  const downloadOf = async (control) => {
    const [download] = await Promise.all([page.waitForEvent("download"), control.click()]);
    return readFileSync(await download.path());
  };

  before(async () => {
    [server, browser] = await Promise.all([startServer(), startBrowser()]);
    ({ page, problems } = await openPage(browser, server.url));
  });
  after(() => Promise.all([browser?.close(), server?.stop()]));
  beforeEach(() => page.setViewportSize(DESKTOP));
  afterEach(() => assert.deepEqual(problems.splice(0), []));

  it("is where a browser lands, and signs in", async () => {
    const reply = await page.goto(server.url);
    assert.match(reply.headers()["content-security-policy"], /^default-src 'none'; script-src 'self'; /);
    const files = await page.evaluate(() => performance.getEntriesByType("resource").map((entry) => entry.name));
    assert.equal(files.filter((name) => /\.(m?js|css)$/.test(name)).length, 2);
    await link("Sign in").click();
    await page.getByRole("textbox", { name: "Username" }).fill("ocladmin");
    await page.locator("[type=password]").fill(PASSWORD);
    await assertAccessible(page);
    await page.keyboard.press("Enter");
    await link("ocladmin").waitFor();
  });

  it("checks a CSV with a bad row, and writes nothing", async () => {
    await link("Import").click();
    await page
      .getByLabel("File to import")
      .setInputFiles({ name: "fevers.csv", mimeType: "text/csv", buffer: Buffer.from(CSV) });
    await button("Check first").click();
    await sees("1 of 3 rows would fail");
    await sees("attr:days:int");
    await assertAccessible(page);
    assert.equal((await server.api("GET", DENGUE)).status, 404);
  });

  it("imports the good rows, and hands back the bad one", async () => {
    await button("Import the other 2 rows").click();
    await sees("1 of 3 rows failed");
    assert.match((await downloadOf(button("Failed rows (CSV)"))).toString(), /\n3,.*008.*a few/);
    assert.deepEqual((await server.api("GET", DENGUE)).json.extras, { days: 7 });
  });

  it("finds a concept despite a typo", async () => {
    await link("Search").click();
    await page.getByRole("searchbox").pressSequentially("denge fev");
    await page.waitForURL(/q=denge\+fev$/);
    await link("Dengue fever").click();
    await page.getByRole("heading", { name: "Dengue fever" }).waitFor();
  });

  it("edits it, and shows each attribute's type before saving", async () => {
    await link("Edit").click();
    await button("Add name").click();
    await row("name 2").getByLabel("Name", { exact: true }).fill("حمى الضنك");
    await row("name 2").getByLabel("Language").fill("ar");
    for (const [index, [name, value, type]] of [
      ["ward", "007", "Text"],
      ["dose", "1.50", "Number"],
      ["tags", "[1]", "List"],
    ].entries()) {
      await button("Add attribute").click();
      const attribute = row(`attribute ${index + 2}`);
      await attribute.getByLabel("Attribute", { exact: true }).fill(name);
      await attribute.getByLabel("Value").fill(value);
      await attribute.getByLabel("Saved as").getByText(type).waitFor();
    }
    await assertAccessible(page);
    await button("Save").click();
    await sees("Saved the concept");
    assert.equal(await page.getByText("حمى الضنك").evaluate((name) => getComputedStyle(name).direction), "rtl");
    assert.deepEqual((await server.api("GET", DENGUE)).json.extras, { days: 7, ward: "007", dose: 1.5, tags: [1] });
  });

  it("keeps what was typed when a save fails, and saves it once repaired", async () => {
    await link("Edit").click();
    await page.getByLabel("Class").fill("Finding");
    await button("Add mapping").click();
    await row("mapping 1").getByLabel("Target source").fill(TERMS);
    await row("mapping 1").getByLabel("Target code").fill("1001");
    await button("Add parent").click();
    await page.getByLabel("Parent's code").fill("007");
    await button("Save").click();
    await sees("Nothing was saved");
    assert.match(
      await page.locator("section", { hasText: "Parents" }).locator(".problem").innerText(),
      /ancestor|parent/,
    );
    assert.equal((await server.api("GET", `${DENGUE}mappings/`)).json.length, 0);
    await assertAccessible(page);

    await page.getByLabel("Parent's code").fill("1002");
    await button("Save").click();
    await page.getByRole("heading", { name: "Dengue fever" }).waitFor();
    const { json } = await server.api("GET", `${DENGUE}?includeMappings=true&includeParentConceptURLs=true`);
    assert.deepEqual(
      [json.concept_class, json.mappings.length, json.parent_concept_urls],
      ["Finding", 1, [`${TERMS}concepts/1002/`]],
    );
  });

  it("says when someone else saved first, and loses neither change", async () => {
    await link("Edit").click();
    await page.getByLabel("External ID").fill("mine");
    await server.api("PUT", DENGUE, { datatype: "Text" });
    await button("Save").click();
    await sees("saved this concept while you were editing");
    await button("Save my changes on top").click();
    await page.getByRole("heading", { name: "Dengue fever" }).waitFor();
    const { json } = await server.api("GET", DENGUE);
    assert.deepEqual([json.external_id, json.datatype], ["mine", "Text"]);
  });

  it("releases a version, shows its changelog and downloads its export", async () => {
    await visit(`${TERMS}versions/`);
    await button("Release a version").click();
    await assertAccessible(page);
    await button("Release").click();
    await sees("Released v1.1");
    assert.equal((await server.api("GET", `${TERMS}latest/`)).json.id, "v1.1");
    assert.equal((await downloadOf(button("Export v1.1"))).subarray(0, 2).toString(), "PK");
    await link("Changelog of v1.1").click();
    await sees("Dengue fever");
  });

  it("creates an organization and a collection, and adds a concept to it", async () => {
    for (const [path, id] of [
      ["/new/orgs/", "Ministry"],
      ["/new/collections/?owner=/orgs/Ministry/", "Fevers"],
    ]) {
      await visit(path);
      await page.getByLabel("Name", { exact: true }).fill(id);
      await page.getByLabel("ID", { exact: true }).fill(id);
      await page.locator("[type=submit]").click();
      await page.getByRole("heading", { name: id, level: 1 }).waitFor();
    }
    await visit(DENGUE);
    await button("Add to collection").click();
    await page.locator("dialog [type=submit]").click();
    await sees(/^Added/);
    assert.deepEqual(
      (await server.api("GET", "/orgs/Ministry/collections/Fevers/concepts/")).json.map(({ id }) => id),
      ["007"],
    );
  });

  it("shows markup as text, and links to http(s) only", async () => {
    await server.api("PUT", `${TERMS}concepts/009/`, {
      extras: { bad: "javascript:alert(1)", good: "https://example.org/" },
    });
    await visit(`${TERMS}concepts/009/`);
    assert.equal(await page.locator("h1").innerText(), "<script>alert(1)</script>");
    assert.deepEqual(await page.locator(".attributes a").allInnerTexts(), ["https://example.org/"]);
  });

  it("tries a route of the API reference", async () => {
    await link("API").click();
    await page
      .getByRole("link", { name: "Read a concept", exact: false })
      .filter({ hasText: /concept$/ })
      .click();
    for (const [name, value] of Object.entries({ org: "Clinic", source: "Terms", concept: "007" })) {
      await page.getByLabel(name, { exact: true }).fill(value);
    }
    await button("Send").click();
    await sees("Status 200");
    assert.equal(JSON.parse(await row("Reply").innerText()).display_name, "Dengue fever");
    await assertAccessible(page);
  });

  it("has no serious accessibility fault on any other screen, and fits a phone", async () => {
    const inTerms = [
      "",
      "v1.0/",
      "concepts/",
      "hierarchy/",
      "mappings/",
      "versions/",
      "versions/v1.1/",
      "concepts/007/",
      "concepts/007/versions/",
    ];
    const others = [
      "/",
      "/concepts/?q=fever",
      "/sources/",
      "/orgs/",
      "/orgs/Clinic/",
      "/account/",
      "/imports/",
      "/api/",
      "/nowhere/",
    ];
    const forms = ["/new/orgs/", `/edit${TERMS}`, `/edit${DENGUE}`, "/orgs/Ministry/collections/Fevers/references/"];
    for (const path of [...inTerms.map((rest) => TERMS + rest), ...others, ...forms]) {
      await page.setViewportSize(DESKTOP);
      await visit(path);
      await assertAccessible(page);
      await page.setViewportSize(PHONE);
      assert.ok(
        await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth),
        `${path} is wider than a phone`,
      );
    }
  });

  it("finds and opens a concept that only a collection's export has brought", async () => {
    const [source, collection] = ["/orgs/Far/sources/Away/", "/orgs/Clinic/collections/Kit/"];
    const names = [{ name: "Cerebral malaria", locale: "en" }];
    const file = {
      ...{ type: "Collection Version", id: "[first draft]", url: collection, name: "Kit" },
      concepts: [{ id: "a/b", url: `${source}concepts/a%252Fb/`, concept_class: "Diagnosis", names }],
      references: [{ expression: `${source}concepts/a%252Fb/` }],
    };
    await visit("/imports/");
    await page
      .getByLabel("File to import")
      .setInputFiles({ name: "export.json", mimeType: "application/json", buffer: Buffer.from(JSON.stringify(file)) });
    await button("Import now").click();
    await page.getByText(/^Imported \d+ rows/).waitFor();
    await visit(`${collection}versions/`);
    await link("[first draft]").click();
    await sees("Version [first draft], read-only");
    await visit(`${collection}%5Bfirst%20draft%5D/concepts/?q=malaria`);
    await page.getByText("Copy", { exact: true }).first().waitFor();
    await link("Cerebral malaria").click();
    await sees("This is the collection's own copy");
    await assertAccessible(page);
  });

  it("signs out", async () => {
    await visit("/account/");
    await button("Sign out").click();
    await page.waitForURL(/#\/$/);
    await link("Sign in").waitFor();
    await visit("/imports/");
    await sees("Sign in to continue");
  });
});
