// Spreadsheets as people keep them, imported through the console. Each test starts on a fresh import page.

import assert from "node:assert/strict";
import { after, afterEach, before, beforeEach, describe, it } from "node:test";
import { assertAccessible, DESKTOP, openPage, PASSWORD, PHONE, settled, startBrowser, startServer } from "./support.js";
import { workbook } from "./workbook.js";

const TERMS = "/orgs/Clinic/sources/Terms/";
const FULL_HEADER = "resource_type,owner_id,source,id,name,concept_class";

describe("the import page", () => {
  let server, browser, page, problems;
  const button = (name) => page.getByRole("button", { name, exact: true });
  const link = (name) => page.getByRole("link", { name, exact: true }).first();
  const field = (name) => page.getByLabel(name, { exact: true });
  const sees = (text) => page.getByText(text).first().waitFor();
  const showsCell = (text) => field("First rows").getByRole("cell", { name: text, exact: true }).waitFor();
  const choose = (name, content) =>
    field("File to import").setInputFiles({ name, mimeType: "application/octet-stream", buffer: Buffer.from(content) });
  const read = async (path) => (await server.api("GET", path)).json;
  const visit = async (path) => {
    await page.goto(`${server.url}/console/#${path}`);
    await page.reload();
    await settled(page);
  };
  const assertFitsEveryone = async () => {
    await assertAccessible(page);
    await page.setViewportSize(PHONE);
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), "wider than a phone");
    await page.setViewportSize(DESKTOP);
  };

  before(async () => {
    [server, browser] = await Promise.all([startServer(), startBrowser()]);
    ({ page, problems } = await openPage(browser, server.url));
    await visit("/sign-in/");
    await page.getByRole("textbox", { name: "Username" }).fill("ocladmin");
    await page.locator("[type=password]").fill(PASSWORD);
    await page.keyboard.press("Enter");
    await link("ocladmin").waitFor();
  });
  after(() => Promise.all([browser?.close(), server?.stop()]));
  beforeEach(() => visit("/imports/"));
  afterEach(() => assert.deepEqual(problems.splice(0), []));

  it("imports a three-column workbook into a new source", async () => {
    const rows = [
      ["Code", "Name", "Parent"],
      ["001", "Infections", ""],
      ["001.10", "Cholera", "001"],
    ];
    await choose("diseases.xlsx", workbook([{ name: "Diseases", rows }]));
    await showsCell("Cholera");
    await sees("Choose where these rows go.");
    assert.equal(await field("Read as: Parent").inputValue(), "parent");
    await field("Import into").selectOption("A new source");
    await field("Owner").selectOption("A new organization");
    await field("New organization's ID").fill("District");
    await field("New source's ID").fill("Diseases");
    await field("Default class").fill("Diagnosis");
    await assertFitsEveryone();
    await button("Import now").click();
    await sees(/^Imported \d+ rows/);
    await page.getByRole("heading", { name: "Import of diseases.xlsx" }).waitFor();
    assert.deepEqual(await page.locator(".column-readings dd").allInnerTexts(), ["id", "name[en]", "parent"]);
    await assertFitsEveryone();
    const concepts = "/orgs/District/sources/Diseases/concepts/";
    const cholera = await read(`${concepts}001.10/?includeParentConceptURLs=true`);
    assert.deepEqual(
      [cholera.display_name, cholera.concept_class, cholera.parent_concept_urls],
      ["Cholera", "Diagnosis", [`${concepts}001/`]],
    );
    await link("Import").click();
    await link("Import of diseases.xlsx").waitFor();
    await sees("Drop a file here");
  });

  it("reads each column as the user says, and shows markup as text", async () => {
    await choose("local.csv", "Code,Name,Local,Weight,<b>Notes</b>,Other\nR1,Rash,Éruption,2.5,<img src=x>,X-1\n");
    await field("Import into").selectOption(TERMS);
    await showsCell("<img src=x>");
    await field("Read as: Local").selectOption("Name");
    await field("Language of Local").fill("fr");
    await field("Type of Weight").selectOption("Number");
    await field("Read as: <b>Notes</b>").selectOption("Leave out");
    await field("Read as: Other").selectOption("Something else");
    await field("Reading of Other").fill("external_id");
    await assertFitsEveryone();
    await button("Import now").click();
    await sees("Imported 1 row");
    const rash = await read(`${TERMS}concepts/R1/`);
    assert.deepEqual(
      [rash.names.find(({ locale }) => locale === "fr").name, rash.extras, rash.external_id],
      ["Éruption", { Weight: 2.5 }, "X-1"],
    );
  });

  it("offers a workbook's sheets, and marks the hidden ones", async () => {
    const sheet = (name, hidden) => ({
      name,
      hidden,
      rows: [FULL_HEADER.split(","), ["Concept", "Clinic", "Terms", name, `From ${name}`, "Misc"]],
    });
    await choose("sheets.xlsx", workbook([sheet("Adults"), sheet("Children"), sheet("Old", true)]));
    await sees("Choose a sheet.");
    await field("Sheet").selectOption("Old (hidden)");
    await showsCell("From Old");
    await button("Import now").click();
    await sees("Imported 1 row");
    assert.equal((await read(`${TERMS}concepts/Old/`)).display_name, "From Old");
  });

  it("asks for the encoding that it cannot tell", async () => {
    const inWindows1251 = Buffer.from("cbe8f5eef0e0e4eae0", "hex");
    await choose("russian.csv", Buffer.concat([Buffer.from("Code,Name\nRU1,"), inWindows1251]));
    await field("Import into").selectOption(TERMS);
    await sees("Choose the encoding.");
    await field("Encoding").selectOption("windows-1251");
    await showsCell("Лихорадка");
    await button("Import now").click();
    await sees("Imported 1 row");
    assert.equal((await read(`${TERMS}concepts/RU1/`)).display_name, "Лихорадка");
  });

  it("leads back from a failed check with the file and the choices kept", async () => {
    await choose("doses.csv", 'Code,Name,Dose\nD1,Syrup,"1,250"\n');
    await field("Import into").selectOption(TERMS);
    await field("Type of Dose").selectOption("Number");
    await sees(/^Row 2: .*decimal/);
    await button("Check first").click();
    await sees("1 of 1 row would fail");
    await link("Change the options").click();
    await field("Decimal mark").selectOption("comma");
    await button("Import now").click();
    await sees("Imported 1 row");
    assert.deepEqual((await read(`${TERMS}concepts/D1/`)).extras, { Dose: 1.25 });
  });

  it("offers to create a missing source before the import", async () => {
    await choose("early.csv", `${FULL_HEADER}\nConcept,Clinic,Early,1,One,Misc\n`);
    await sees("The source does not exist");
    await assertFitsEveryone();
    await button("Create it with this import").click();
    await button("Import now").click();
    await sees(/^Imported \d+ row/);
    assert.equal((await read("/orgs/Clinic/sources/Early/concepts/1/")).display_name, "One");
  });

  it("tells of a missing source once on a finished task, and creates it on request", async () => {
    const rows = Array.from({ length: 30 }, (_, index) => `Concept,Clinic,Late,${index},Term ${index},Misc\n`);
    await choose("late.csv", `${FULL_HEADER}\n${rows.join("")}`);
    await button("Import now").click();
    await sees("30 of 30 rows failed");
    await assertFitsEveryone();
    assert.equal(await page.getByText("/orgs/Clinic/sources/Late/").count(), 1);
    await button("Create it and import again").click();
    await sees(/^Imported \d+ rows/);
    assert.equal((await read("/orgs/Clinic/sources/Late/concepts/29/")).display_name, "Term 29");
  });

  it("adds a column of codes to the collection that linked here", async () => {
    const collection = "/orgs/Clinic/collections/Short/";
    await server.api("POST", "/orgs/Clinic/collections/", { id: "Short", name: "Short" });
    await visit(`${collection}concepts/`);
    await link("Import a file").click();
    await choose("codes.csv", "Code\n1001\n");
    await sees("Choose the source of these codes.");
    await field("Default source").selectOption(TERMS);
    await button("Import now").click();
    await sees("Imported 1 row");
    assert.deepEqual(
      (await read(`${collection}concepts/`)).map(({ id }) => id),
      ["1001"],
    );
  });

  it("gives an export another owner and version", async () => {
    const url = "/orgs/Far/sources/Away/";
    const concepts = [
      { id: "1", url: `${url}concepts/1/`, concept_class: "Misc", names: [{ name: "One", locale: "en" }] },
    ];
    await choose("export.json", JSON.stringify({ type: "Source Version", id: "v1", url, name: "Away", concepts }));
    await field("Export's owner").fill("Clinic");
    await field("Export's version").fill("copy");
    await button("Import now").click();
    await sees(/^Imported \d+ row/);
    assert.equal((await read("/orgs/Clinic/sources/Away/copy/concepts/1/")).display_name, "One");
  });

  it("refuses a typed column without a reading", async () => {
    await page.getByRole("radio", { name: "URL" }).check();
    await field("The file's URL").fill(`${server.url}/terms.csv`);
    await field("Columns (optional)").fill("Local=name[fr]\nNotes");
    await button("Check first").click();
    await sees("Under Columns, write “Notes” as a title, an equals sign and a reading.");
    await assertFitsEveryone();
  });

  it("previews a large file by its start alone", async () => {
    const rows = Array.from({ length: 40_000 }, (_, index) => `${index},Fièvre ${index}\n`);
    await page.evaluate(() => {
      const send = fetch;
      window.fetch = (url, options) => {
        window.sample = options.body?.get?.("file") ?? window.sample;
        return send(url, options);
      };
    });
    await choose("large.csv", `Code,Name\n${rows.join("")}`);
    await showsCell("Fièvre 9");
    const sample = await page.evaluate(() => window.sample.text());
    assert.ok(Buffer.byteLength(sample) <= 256 * 1024);
    assert.match(sample.slice(-30), /\n(\d+),Fièvre \1\n$/);
  });

  it("never shows a late preview of the file before", async () => {
    const held = new Promise((resolve) => page.route("**/importers/preview/**", resolve, { times: 1 }));
    await choose("first.csv", "Code,Name\n1,Earlier\n");
    const late = await held;
    await choose("second.csv", "Code,Name\n1,Later\n");
    await showsCell("Later");
    await late.continue();
    await late.request().response();
    await settled(page);
    assert.deepEqual(await field("First rows").locator("tbody td").allInnerTexts(), ["1", "Later"]);
  });
});
