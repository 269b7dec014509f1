//! The repository that the option `into` names, as it stands when a file is submitted.

use termvault_import::read::{Create, Options};
use termvault_model::{Error, ErrorKind, Result};
use termvault_service::{Right, Snapshot};

/// Checks that the caller can import into the target, so that a file is refused once and not in every row.
/// Narrows `create` to what is absent, and gives names the target's language unless the options give another.
pub(super) fn settle(snapshot: &Snapshot, options: &mut Options) -> Result<()> {
    let Some(url) = &options.into else { return Ok(()) };
    match snapshot.repo(url, None) {
        Ok(repo) => {
            snapshot.require(Right::Edit, &repo)?;
            options.create = Create::Nothing;
            if options.locale().is_none() {
                options.defaults.push(("locale".into(), repo.row.default_locale.to_string()));
            }
        }
        Err(error) if error.kind != ErrorKind::NotFound => return Err(error),
        Err(_) if options.create == Create::Nothing => {
            let noun = url.kind.noun();
            return Err(Error::not_found(format!("There is no {noun} {url}. The option create makes it.")));
        }
        Err(_) if snapshot.owner(&url.owner).is_ok() => options.create = Create::Repository,
        Err(_) => {}
    }
    Ok(())
}
