//! The limits on a resource and on a request. docs/limits.md lists them for users.

use crate::{Error, ErrorKind, Result};

/// The largest request body, import files aside. Lambda takes no more.
pub const BODY_BYTES: usize = 6 * 1024 * 1024;
/// The largest body of a request that holds no more than a username and a password.
pub const LOGIN_BYTES: usize = 16 * 1024;
/// The most values in one JSON document. Each takes about a hundred times the bytes of its shortest spelling.
pub const JSON_VALUES: usize = 400_000;
/// How deep JSON may nest.
pub const NESTING: usize = 64;
/// The largest resource, as JSON. It leaves room for keys within DynamoDB's 400 KB item.
pub const RESOURCE_BYTES: usize = 350 * 1024;
/// The longest id, in characters.
pub const ID_CHARS: usize = 255;
/// The most actions in one mutation, and the most mappings nested in one concept.
pub const ACTIONS: usize = 1000;
/// The most names, descriptions or parents that one request may give a concept.
pub const LIST_ITEMS: usize = 2000;
/// The most expressions that one request or import line may add to a collection, or remove.
pub const EXPRESSIONS: usize = 100_000;
/// The longest expression or canonical URL, in bytes.
pub const EXPRESSION_BYTES: usize = 4096;
/// The most concepts and mappings in the reply to a `$cascade`.
pub const CASCADE_ITEMS: usize = 10_000;
/// The longest reply of `$changelog`.
pub const CHANGELOG_BYTES: usize = 400 * 1024 * 1024;
/// The most map types in each list of a cascade.
pub const CASCADE_TYPES: usize = 100;
/// The most text in the lists of a cascade, in bytes.
pub const CASCADE_TYPE_BYTES: usize = 4096;
/// The most concepts and mappings that the references of a collection, or of one request, may visit in all.
pub const VISITS: usize = 5_000_000;
/// The most that the references of one request or import line may weigh, each with its own copy of its cascade.
pub const REFERENCE_BYTES: usize = 32 * 1024 * 1024;
/// The most references that a reply names for one concept or mapping of a collection.
pub const NAMED_REFERENCES: usize = 100;
/// The most collections that one collection may read, at all depths together.
pub const NESTED_COLLECTIONS: usize = 100;
/// How deep collections may stand within each other.
pub const COLLECTION_DEPTH: usize = 10;
/// The most memory that a filter's regular expression may take.
pub const REGEX_BYTES: usize = 1024 * 1024;
/// The most expressions in a preview of references, or in a `$clone`.
pub const EXAMINED_EXPRESSIONS: usize = 100;
/// The most concepts and mappings that one `$clone` may add.
pub const CLONED_ITEMS: usize = 20_000;
/// The most references that a reply embeds in a collection.
pub const EMBEDDED_REFERENCES: usize = 10_000;
/// The most parents or children that a reply embeds in a concept.
pub const EMBEDDED_CONCEPTS: usize = 1000;
/// The most named expansions of one version.
pub const EXPANSIONS: usize = 100;
/// The most properties that a source may define, and the most filters.
pub const PROPERTIES: usize = 500;
/// The most entries in one URL registry.
pub const REGISTRY_ENTRIES: usize = 2000;
/// Events come from so many of the last changes to owners, repositories and versions.
pub const EVENT_COMMITS: u64 = 2000;
/// The longest query string.
pub const QUERY_STRING_BYTES: usize = 16 * 1024;
/// The longest search.
pub const QUERY_CHARS: usize = 500;
/// The most words in a search, values in a filter, and attribute filters in a request.
pub const QUERY_TERMS: usize = 64;
/// The size of a page, unless the request gives one.
pub const PAGE_DEFAULT: usize = 25;
/// The largest page.
pub const PAGE_ITEMS: usize = 1000;
/// The largest page with `brief=true`.
pub const BRIEF_PAGE_ITEMS: usize = 20_000;
/// The most filters on fields in a request.
pub const FIELD_FILTERS: usize = 32;
/// The longest name of an attribute in a filter, with the names of the objects around it.
pub const ATTRIBUTE_PATH_BYTES: usize = 512;
/// How much text the attribute filters of a request may compare, all their passes over the values together.
pub const FILTERED_BYTES: usize = 64 * 1024 * 1024;
/// So many passes are allowed whatever they compare, so that a source of any size can be filtered.
pub const FILTER_PASSES_ALWAYS: usize = 4;
/// The largest page, as JSON.
pub const PAGE_BYTES: usize = 64 * 1024 * 1024;
/// The most that the concepts or mappings on a page may hold. Even a brief page reads all of it, for the checksums.
pub const PAGE_CONTENT_BYTES: usize = 128 * 1024 * 1024;
/// The largest zipped list, as JSON.
pub const ZIPPED_BYTES: usize = 1024 * 1024 * 1024;
/// The most mappings that a reply embeds in one concept.
pub const EMBEDDED_MAPPINGS: usize = 5000;
/// The most ancestors in a `hierarchy_path`.
pub const HIERARCHY_LEVELS: usize = 1000;
/// The most JSON values in what is built whole in memory: a GraphQL reply, or the mappings embedded in a concept.
pub const TREE_VALUES: usize = 300_000;
/// The most text in the same.
pub const TREE_BYTES: usize = 16 * 1024 * 1024;

/// Refuses a resource whose JSON has so many bytes, if that is too many.
pub fn check_resource(bytes: usize) -> Result<()> {
    if bytes <= RESOURCE_BYTES {
        return Ok(());
    }
    let message =
        format!("This resource takes {} KB, and the limit is {} KB.", bytes.div_ceil(1024), RESOURCE_BYTES / 1024);
    Err(Error::new(ErrorKind::TooLarge, message))
}
