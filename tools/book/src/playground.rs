//! The playground's half of the site.

use anyhow::Result;
use std::path::Path;

/// Writes the playground into `out`, or says what that needs.
pub fn build(_root: &Path, _out: &Path) -> Result<Option<String>> {
    Ok(Some("a version of this project that has one".into()))
}
