//! The code and the tests that a piece of prose names.

use super::excerpt::{cut, line_starting};
use super::notes::{code_in, links, replace_links};
use super::{Catalogue, CutItem, EntryBlock, OrMissing};

impl Catalogue {
    pub(super) fn cut(&self, path: &str, name: &str) -> OrMissing<CutItem> {
        cut(path, self.archive.read(path)?, name)
            .ok_or_else(|| format!("{path} does not define `{name}`"))
    }

    /// The items that links to files with this ending have as their labels.
    pub(super) fn linked(&self, prose: &str, ending: &str) -> OrMissing<Vec<CutItem>> {
        let links = links(prose).into_iter().filter(|link| link.target.ends_with(ending));
        let named = links.flat_map(|link| code_in(link.label).map(move |name| (link.target, name)));
        named.map(|(target, name)| self.cut(&target[1..], name)).collect()
    }

    /// A test is named by a link to its file, or as a filter for `tests/lemmas`.
    pub(super) fn tests(&self, prose: &str) -> OrMissing<Vec<EntryBlock>> {
        let test = |program: &str, name: &str, code| EntryBlock::Test {
            command: format!("cargo test --test {program} {name}"),
            code,
        };
        let (mut tests, unlinked) = (Vec::new(), replace_links(prose, |_| String::new()));
        for link in links(prose) {
            let program = link.target.strip_prefix("/tests/").and_then(|it| it.split('/').next());
            if let Some((program, name)) = program.zip(code_in(link.label).next()) {
                tests.push(test(program, name, self.cut(&link.target[1..], name)?));
            }
        }
        for filter in code_in(&unlinked) {
            let mut steps = filter.split("::");
            let Some((module, name)) = steps.next().zip(steps.next()) else { continue };
            let in_file = |ending: &str| {
                let path = format!("tests/lemmas/{module}{ending}");
                let text = self.archive.read(&path).ok()?;
                let line = |start: String| line_starting(&path, text, &start);
                let row = || line(format!("{name}: ")).or_else(|| line(format!("mod {name};")));
                cut(&path, text, name).or_else(row)
            };
            let code = in_file(".rs").or_else(|| in_file("/mod.rs"));
            let code = code.ok_or_else(|| format!("tests/lemmas has no test `{filter}`"))?;
            tests.push(test("lemmas", filter, code));
        }
        Ok(tests)
    }
}

/// `items`, which must not be empty.
pub(super) fn some<T>(items: Vec<T>, lack: &str) -> OrMissing<Vec<T>> {
    if items.is_empty() { Err(lack.into()) } else { Ok(items) }
}

pub(super) fn sample(source: &str, call: &str) -> EntryBlock {
    let call = call.split(' ').map(String::from).collect();
    EntryBlock::Sample { source: source.trim_end().into(), call }
}
