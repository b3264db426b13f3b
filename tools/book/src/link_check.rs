//! Each link of the finished site leads to a file and a place in it, and nothing is loaded from elsewhere.

use crate::destination::files_in;
use anyhow::{Result, ensure};
use percent_encoding::percent_decode_str;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use whr::metatheory::catalogue::notes::from_root;

/// Its fragment is a program, and no place.
const PLAYGROUND: &str = "playground/index.html";

/// Gives the numbers of pages and of links.
pub fn check(site: &Path) -> Result<(usize, usize)> {
    let (files, mut pages) = (BTreeSet::from_iter(files_in(site)?), BTreeMap::new());
    for file in files.iter().filter(|file| file.ends_with(".html")) {
        pages.insert(file.as_str(), std::fs::read_to_string(site.join(file))?);
    }
    let places =
        pages.iter().flat_map(|(page, text)| values(text, "id").map(|(_, id)| (*page, id)));
    let (places, mut links, mut faults) = (BTreeSet::from_iter(places), 0, Vec::new());
    for (page, text) in &pages {
        for (tag, target) in values(text, "href").chain(values(text, "src")) {
            links += 1;
            let rooted = from_root(page, target);
            let is_good = if target.starts_with("https://") {
                tag == "a"
            } else if target.starts_with("data:") {
                true
            } else {
                let (file, place) = rooted[1..].split_once('#').unwrap_or((&rooted[1..], ""));
                let place = percent_decode_str(place).decode_utf8_lossy();
                // The site may be served from any folder, or opened from the disk.
                let is_inside = !target.starts_with('/')
                    && target.split('/').take_while(|it| *it == "..").count()
                        <= page.matches('/').count();
                is_inside
                    && files.contains(file)
                    && (place.is_empty() || file == PLAYGROUND || places.contains(&(file, &place)))
            };
            faults.extend((!is_good).then(|| format!("{page}: {target}")));
        }
    }
    ensure!(faults.is_empty(), "the site has broken links:\n{}", faults.join("\n"));
    Ok((pages.len(), links))
}

/// Each tag that has this attribute, with its value. In text, the generators escape every `<`.
fn values<'h>(
    html: &'h str,
    attribute: &str,
) -> impl Iterator<Item = (&'h str, &'h str)> + use<'h> {
    let start = format!(" {attribute}=\"");
    html.split('<').skip(1).filter_map(move |rest| {
        let tag = rest.split_once('>')?.0;
        Some((tag.split_whitespace().next()?, tag.split_once(&start)?.1.split_once('"')?.0))
    })
}

#[test]
fn each_kind_of_broken_link_is_found() {
    let site = tempfile::tempdir().unwrap();
    let with = |tag: &str| {
        crate::destination::write(&site.path().join("index.html"), "<h1 id=\"top\">").unwrap();
        crate::destination::write(&site.path().join("a/b.html"), tag).unwrap();
        check(site.path()).ok()
    };
    assert_eq!(
        with("<a href=\"../index.html#top\"><a href=\"https://example.org\">"),
        Some((2, 2))
    );
    for target in ["../index.html#end", "index.html", "#top", "/index.html", "../../index.html"] {
        assert_eq!(with(&format!("<a href=\"{target}\">")), None, "{target}");
    }
    assert_eq!(with("<script src=\"https://example.org/a.js\">"), None);
}
