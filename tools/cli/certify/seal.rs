//! A checksum at the end of a file, which tells what `whr` wrote from what a person has edited.

use rustc_hash::FxHasher;
use std::fs;
use std::hash::Hasher;
use std::path::Path;

const NOTICE: &str = "If you change this file, whr will not overwrite it. Checksum: ";

/// Those of the Makefile and the `_CoqProject` that an earlier release wrote with no seal.
const UNSEALED: [u64; 2] = [0x117f_ee7f_d372_cd85, 0x8152_e472_ad41_c9af];

fn checksum(text: &str) -> u64 {
    let mut hasher = FxHasher::default();
    hasher.write(text.as_bytes());
    hasher.finish()
}

/// What goes before and after a comment in this file.
fn comment_in(path: &Path) -> [&'static str; 2] {
    if path.extension() == Some("v".as_ref()) { ["(* ", " *)"] } else { ["# ", ""] }
}

pub fn sealed(path: &Path, text: &str) -> String {
    let [before, after] = comment_in(path);
    format!("{text}\n{before}{NOTICE}{:016x}{after}\n", checksum(text))
}

/// The text before the seal, if the file is as `whr` wrote it.
pub fn as_written(path: &Path) -> Option<String> {
    let (whole, [before, _]) = (fs::read_to_string(path).ok()?, comment_in(path));
    match whole.rsplit_once(&format!("\n{before}{NOTICE}")) {
        Some((text, _)) => (sealed(path, text) == whole).then(|| text.into()),
        None => UNSEALED.contains(&checksum(&whole)).then_some(whole),
    }
}

pub fn was_edited(path: &Path) -> bool {
    path.exists() && as_written(path).is_none()
}
