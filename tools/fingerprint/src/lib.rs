//! The fingerprint of a paper crate: a hash of the tokens of each of its source files.
//!
//! Each crate takes its own while it is built, so it is that of the code that runs, wherever Cargo has
//! found the crate. `whr-kernel` compares the three with those that its moves were held to.

#![doc(hidden)]

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};
use std::error::Error;
use std::fmt::Write;
use std::path::Path;

/// For a build script. Writes `$OUT_DIR/fingerprint`, with a line `HASH FOLDER/src/FILE` for each file
/// that `is_covered`, given its path within `src/`. `$OUT_DIR/sources.rs` gets a table of their texts.
pub fn write(folder: &str, is_covered: impl Fn(&str) -> bool) -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=src");
    let (mut lines, mut table) = (String::new(), String::new());
    for entry in walkdir::WalkDir::new("src").follow_links(true).sort_by_file_name() {
        let path = match entry {
            // An editor's lock file may be a link to nothing.
            Err(error) if error.path().is_some_and(|path| !is_source(path)) => continue,
            entry => entry?.into_path(),
        };
        let file = path.strip_prefix("src")?.to_string_lossy().replace('\\', "/");
        if is_source(&path) && is_covered(&file) {
            let (name, text) = (format!("{folder}/src/{file}"), std::fs::read_to_string(&path)?);
            writeln!(lines, "{} {name}", hash(&text))?;
            writeln!(table, "({name:?}, {text:?}),")?;
        }
    }
    let out = std::env::var("OUT_DIR")?;
    std::fs::write(Path::new(&out).join("sources.rs"), format!("&[{table}]"))?;
    Ok(std::fs::write(Path::new(&out).join("fingerprint"), lines)?)
}

/// Whether this is a Rust file, and none that an editor keeps beside one.
pub fn is_source(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.ends_with(".rs") && !name.starts_with('.')
}

/// Comments, documentation and layout do not count. Text that is no Rust is left for the compiler to explain.
fn hash(source: &str) -> String {
    let source = source.replace("\r\n", "\n");
    let spelt = source.parse().map_or(source.clone(), spell);
    hmac_sha256::Hash::hash(spelt.as_bytes())[..8]
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}

fn spell(tokens: TokenStream) -> String {
    let (tokens, mut spelt) = (Vec::from_iter(tokens), String::new());
    let mut rest = &tokens[..];
    while let [token, later @ ..] = rest {
        if let Some(later) = after_documentation(rest) {
            rest = later;
            continue;
        }
        spelt += &match token {
            TokenTree::Group(it) => format!("{:?}( {}) ", it.delimiter(), spell(it.stream())),
            // `a && b` is not `a & &b`.
            TokenTree::Punct(it) if it.spacing() == Spacing::Joint => it.to_string(),
            _ => format!("{token} "),
        };
        rest = later;
    }
    spelt
}

/// A documentation comment has become `#[doc = "…"]` or `#![doc = "…"]`.
fn after_documentation(tokens: &[TokenTree]) -> Option<&[TokenTree]> {
    let is = |token: &TokenTree, c| matches!(token, TokenTree::Punct(it) if it.as_char() == c);
    let rest = tokens.split_first().filter(|(first, _)| is(first, '#'))?.1;
    let rest = rest.split_first().filter(|(first, _)| is(first, '!')).map_or(rest, |it| it.1);
    let (TokenTree::Group(attribute), rest) = rest.split_first()? else { return None };
    let is_doc =
        matches!(attribute.stream().into_iter().next(), Some(TokenTree::Ident(it)) if it == "doc");
    (attribute.delimiter() == Delimiter::Bracket && is_doc).then_some(rest)
}

#[cfg(test)]
mod tests {
    use super::hash;

    const CODE: &str = "#[inline] fn f(a: bool) -> bool { g(\"x // y\nz\") && (a || 1 < 2) }";

    #[test]
    fn comments_and_layout_do_not_count() {
        let same = [
            format!("//! About it.\n/// And `f`.\n{CODE} // So."),
            CODE.replace("{ ", "{\n    /* first */ "),
            CODE.replace('\n', "\r\n"),
        ];
        same.iter().for_each(|code| assert_eq!(hash(code), hash(CODE), "{code}"));
    }

    #[test]
    fn every_token_counts() {
        let edits = [
            ("&&", "||"),
            ("&&", "& &"),
            ("1", "0"),
            ("// y", "// w"),
            ("(a || 1 < 2)", "a || 1 < 2"),
            ("(a || 1 < 2)", "{a || 1 < 2}"),
            ("#[inline]", "#[cfg(test)]"),
            ("(a ||", "(!a ||"),
            (" }", ""),
        ];
        for (from, to) in edits {
            assert_ne!(hash(&CODE.replace(from, to)), hash(CODE), "{from} to {to}");
        }
    }
}
