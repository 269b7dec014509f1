// The API's replies, as far as the console reads them.

type Children = import("preact").ComponentChildren;
type Extras = Record<string, unknown>;
type Query = Record<string, string | number | boolean | null | undefined>;
/** An event whose listener sits on a form control. */
type ControlEvent = Event & { currentTarget: HTMLInputElement };
/** Messages by the field that they belong beside. */
type Problems = Record<string, string>;

interface JSON {
  rawJSON?(text: string): unknown;
  isRawJSON?(value: unknown): value is { rawJSON: string };
}

interface Owner {
  id?: string;
  username?: string;
  name: string;
  url: string;
  description?: string | null;
  company?: string | null;
  location?: string | null;
  website?: string | null;
  email?: string | null;
  public_access?: string;
  is_staff?: boolean;
  created_on?: string;
  extras?: Extras | null;
}

interface Repo {
  id: string;
  short_code: string;
  name: string;
  full_name: string;
  description: string | null;
  url: string;
  owner: string;
  owner_url: string;
  source_type?: string;
  collection_type?: string;
  public_access: string;
  default_locale: string;
  supported_locales: string[];
  custom_validation_schema: string;
  canonical_url: string | null;
  website: string | null;
  publisher: string | null;
  copyright: string | null;
  autoid_concept_mnemonic?: string | null;
  active_concepts?: number;
  updated_on: string;
  created_on: string;
  created_by: string;
  extras: Extras | null;
}

interface Version extends Repo {
  released: boolean;
  retired: boolean;
}

type Counts = [value: string, count: number][];

interface Summary {
  concepts: { active: number; retired: number; concept_class: Counts; datatype: Counts; locale: Counts };
  mappings: { active: number; retired: number; map_type: Counts };
}

interface Label {
  uuid: string;
  name?: string;
  description?: string;
  name_type?: string | null;
  description_type?: string | null;
  locale: string;
  locale_preferred: boolean;
  external_id: string | null;
  retired: boolean;
}

interface Concept {
  id: string;
  is_copy?: true;
  url: string;
  version: string;
  versioned_object_id: number;
  display_name: string | null;
  display_locale: string | null;
  concept_class: string;
  datatype: string;
  external_id: string | null;
  retired: boolean;
  retire_reason: string | null;
  owner: string;
  source: string;
  names: Label[];
  descriptions: Label[];
  extras: Extras;
  parent_concept_urls?: string[];
  hierarchy_path?: string[];
  has_children?: boolean;
  update_comment: string | null;
  updated_on: string;
  updated_by: string;
  version_created_on: string;
  version_created_by: string;
}

interface Mapping {
  id: string;
  is_copy?: true;
  url: string;
  map_type: string;
  retired: boolean;
  from_concept_code: string;
  from_concept_url: string | null;
  from_concept_name: string | null;
  from_concept_name_resolved: string | null;
  from_source_url: string | null;
  from_source_name: string | null;
  to_concept_code: string;
  to_concept_url: string | null;
  to_concept_name: string | null;
  to_concept_name_resolved: string | null;
  to_source_url: string | null;
  to_source_name: string | null;
}

interface Task {
  id: string;
  state: string;
  queue: string | null;
  username: string;
  created_at: string;
  runtime: number | null;
  summary: { processed: number; total: number | null } | null;
  report?: Record<string, number> | null;
  warnings?: string[];
  test_mode: boolean;
  error_message?: string | null;
  file_name?: string | null;
  columns?: ColumnReading[];
  /** The repositories that rows failed for, because they do not exist. */
  missing?: string[];
}

interface ColumnReading {
  title: string;
  reading: string;
}

/** How the server would read a file with the options given. */
interface Preview {
  format: "table" | "json" | "export" | null;
  layout: "resources" | "list" | "initializer" | null;
  sheets: { name: string; hidden: boolean }[];
  sheet: string | null;
  encoding: string | null;
  columns: ColumnReading[];
  rows: { number: number; cells: string[]; error: string | null }[];
  warnings: string[];
  /** Why the import would be refused. */
  problem: string | null;
  /** The option that would cure the problem. */
  needs: "into" | "sheet" | "encoding" | "source" | "columns" | null;
  missing: string[];
}

interface Parameter {
  name: string;
  in: string;
  description?: string;
  schema: { type: string };
}

/** One method on one path of the OpenAPI document. */
interface Operation {
  method: string;
  path: string;
  summary: string;
  tags: string[];
  "x-template": string;
  parameters: Parameter[];
  requestBody?: { content: Record<string, { example: unknown; schema: Schema }> };
  responses: Record<string, { content?: Record<string, { schema: Schema }> }>;
}

interface Schema {
  $ref?: string;
  type?: string;
  description?: string;
  nullable?: boolean;
  enum?: unknown[];
  properties?: Record<string, Schema>;
  items?: Schema;
  anyOf?: Schema[];
  oneOf?: Schema[];
  allOf?: Schema[];
}

interface OpenApi {
  info: { description: string };
  tags: { name: string }[];
  components: { schemas: Record<string, Schema> };
  paths: Record<string, Record<string, Omit<Operation, "method" | "path">>>;
}

/** The repository that a screen is about, at the version that its URL names. */
interface Place {
  repo: Repo;
  versions: Version[];
  kind: "source" | "collection";
  /** Empty for HEAD. */
  version: string;
  /** The repository's URL, with the version. */
  base: string;
  reload: () => void;
}

interface ScreenProps {
  params: Record<string, string>;
  query: URLSearchParams;
}

interface RepoScreenProps extends ScreenProps {
  place: Place;
}
