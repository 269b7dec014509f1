// Every screen's URL. A resource stands at its path in the API, after the `#`.

/** @typedef {{ pattern: RegExp, screen: string, needsUser: boolean }} Route */

const OWNER = "/(?:orgs|users)/[^/]+/";
const REPO = `(?<repo>${OWNER}(?:sources|collections)/[^/]+/)`;
const AT = `${REPO}(?:(?<version>[^/]+)/)??`;
const CODE = "concepts/(?<code>[^/]+)/";

/** @returns {Route} */
const open = (/** @type {string} */ path, /** @type {string} */ screen) => ({
  pattern: new RegExp(`^${path}$`),
  screen,
  needsUser: false,
});
/** @type {typeof open} */
const signedIn = (path, screen) => ({ ...open(path, screen), needsUser: true });

const ROUTES = [
  open("/", "home"),
  open("/sign-in/", "sign-in"),
  open("/api/", "reference"),
  open("/concepts/", "search"),
  open("/(?<kind>orgs|sources|collections)/", "directory"),
  open(`(?<owner>${OWNER})`, "owner"),
  open(`${AT}concepts/`, "concepts"),
  open(`${AT}${CODE}versions/`, "concept-history"),
  open(`${AT}${CODE}(?:\\d+/)?`, "concept"),
  open(`${AT}hierarchy/`, "hierarchy"),
  open(`${AT}mappings/`, "mappings"),
  open(`${AT}references/`, "references"),
  open(`${AT}versions/`, "versions"),
  signedIn(`${REPO}versions/(?<to>[^/]+)/`, "changelog"),
  open(AT, "overview"),
  signedIn("/account/", "account"),
  signedIn("/imports/", "import"),
  signedIn("/imports/(?<task>[^/]+)/", "import-task"),
  signedIn("/new/orgs/", "org-form"),
  signedIn("/edit(?<org>/orgs/[^/]+/)", "org-form"),
  signedIn("/new/(?<kind>source|collection)s/", "repo-form"),
  signedIn(`/edit${REPO}`, "repo-form"),
  signedIn(`/new${REPO}concepts/`, "concept-form"),
  signedIn(`/edit${REPO}${CODE}`, "concept-form"),
];

/**
 * The route of a path, and its parameters, still percent-encoded.
 * @param {string} path
 */
export function match(path) {
  for (const route of ROUTES) {
    const found = route.pattern.exec(path);
    if (found) return { route, params: { ...found.groups } };
  }
  return null;
}
