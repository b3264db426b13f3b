//! The site's folder, which is replaced whole, and only if this command wrote it.

use anyhow::{Context, Result, bail};
use std::fs;
use std::io::ErrorKind;
use std::path::Path;

const MARKER: &str = ".whr-book";

pub fn check(out: &Path) -> Result<()> {
    match fs::read_dir(out).map(|mut entries| entries.next().is_none()) {
        Ok(is_empty) if is_empty || out.join(MARKER).is_file() => Ok(()),
        Ok(_) => {
            bail!("{} has files that this command did not write; name a new folder", out.display())
        }
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
        Err(error) => Err(error).with_context(|| format!("cannot use {}", out.display())),
    }
}

pub fn write(path: &Path, text: impl AsRef<[u8]>) -> Result<()> {
    let written =
        path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|_| fs::write(path, text));
    written.with_context(|| format!("cannot write {}", path.display()))
}

/// The marker lists the files of a site. Only those are removed, so a `CNAME` or a `.git` stays.
pub fn replace(out: &Path, site: &Path) -> Result<()> {
    let (marker, new) = (out.join(MARKER), files_in(site)?);
    let old = fs::read_to_string(&marker).unwrap_or_default();
    // Both lists stand while the files change, so that the next run can follow one that is stopped.
    write(&marker, format!("{}\n{old}", new.join("\n")))?;
    for file in &new {
        write(&out.join(file), fs::read(site.join(file))?)?;
    }
    for file in files_in(out)? {
        if !new.contains(&file) && old.lines().any(|line| line == file) {
            fs::remove_file(out.join(&file)).with_context(|| format!("cannot remove {file}"))?;
        }
    }
    write(&marker, new.join("\n"))
}

/// Their paths from `folder`, with `/`, in order.
pub fn files_in(folder: &Path) -> Result<Vec<String>> {
    let mut files = Vec::new();
    for entry in walkdir::WalkDir::new(folder).sort_by_file_name() {
        let entry = entry?;
        if entry.file_type().is_file() {
            files.push(entry.path().strip_prefix(folder)?.to_string_lossy().replace('\\', "/"));
        }
    }
    Ok(files)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn folder(files: &[&str]) -> tempfile::TempDir {
        let folder = tempfile::tempdir().unwrap();
        files.iter().for_each(|file| write(&folder.path().join(file), file).unwrap());
        folder
    }

    #[test]
    fn only_the_files_of_an_earlier_site_are_removed() {
        assert!(check(folder(&["thesis.tex"]).path()).is_err());
        let out = folder(&[]);
        check(out.path()).unwrap();
        replace(out.path(), folder(&["index.html", "paper/old.html"]).path()).unwrap();
        write(&out.path().join("CNAME"), "").unwrap();
        check(out.path()).unwrap();
        replace(out.path(), folder(&["index.html", "paper/new.html"]).path()).unwrap();
        assert_eq!(
            files_in(out.path()).unwrap(),
            [MARKER, "CNAME", "index.html", "paper/new.html"]
        );
    }
}
