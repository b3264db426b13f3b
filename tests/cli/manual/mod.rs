//! The manual is true: its commands give the output that it shows, and it quotes real files.

mod console;

use crate::support::{all_examples, root, whr};
use std::path::PathBuf;
use whr::spec::{Condition, Printed};

fn pages() -> Vec<PathBuf> {
    let folders = ["docs", "proofs-notes", "proofs-notes/coq", "examples", ""];
    let entries = folders.into_iter().flat_map(|folder| std::fs::read_dir(root().join(folder)));
    let paths = entries.flatten().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|extension| extension == "md")).collect()
}

/// With `WHR_REGENERATE=docs/run.md,README.md`, or `=all`, this rewrites those pages instead.
#[test]
fn console_blocks_are_real() {
    let chosen = std::env::var("WHR_REGENERATE").ok();
    let mut faults = Vec::new();
    for page in pages() {
        let is_named = |name| name == "all" || page == root().join(name);
        if chosen.as_ref().is_some_and(|names| !names.split(',').any(is_named)) {
            continue;
        }
        let old = std::fs::read_to_string(&page).unwrap().replace("\r\n", "\n");
        let (new, mut own) = console::regenerate(&old);
        if new != old && chosen.is_some() {
            std::fs::write(&page, new).unwrap();
        } else if new != old {
            let differs = (1..).zip(old.lines().zip(new.lines())).find(|(_, (a, b))| a != b);
            own.push(format!("not as `WHR_REGENERATE` would write it: {differs:#?}"));
        }
        faults.extend(own.iter().map(|fault| format!("{}: {fault}", page.display())));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

#[test]
fn links_lead_to_files() {
    let mut links = 0;
    for page in pages() {
        let text = std::fs::read_to_string(&page).unwrap();
        let prose: String = text.split('`').step_by(2).collect();
        for target in prose.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            assert!(
                target.starts_with("https://") || page.with_file_name(target).exists(),
                "{}: {target}",
                page.display()
            );
            links += 1;
        }
    }
    assert!(links > 20);
}

/// A `whr` block that starts with `-- examples/….whr` shows that file, less its comments.
#[test]
fn listings_are_the_examples_that_they_name() {
    let (examples, mut listings) = (all_examples(), 0);
    for page in ["README.md", "docs/tutorial.md", "docs/language.md"] {
        let text = std::fs::read_to_string(root().join(page)).unwrap();
        for block in text.split("```whr\n-- examples/").skip(1) {
            let (name, rest) = block.split_once(".whr\n").unwrap();
            let example = examples
                .iter()
                .find(|example| example.name == name)
                .unwrap_or_else(|| panic!("{name}"));
            let mut lines = example.text.lines();
            for shown in
                rest.lines().take_while(|line| *line != "```").filter(|line| *line != "...")
            {
                assert!(lines.any(|line| line == shown), "{page}: {name} has no line `{shown}`");
            }
            listings += 1;
        }
    }
    assert!(listings >= 5);
}

/// A `rust` block that starts with `// FILE` quotes that file.
#[test]
fn the_guide_quotes_the_code() {
    let text = std::fs::read_to_string(root().join("docs/extending.md")).unwrap();
    let blocks = Vec::from_iter(text.split("```rust\n// ").skip(1));
    for block in &blocks {
        let mut lines = block.lines().take_while(|line| *line != "```");
        let code = std::fs::read_to_string(root().join(lines.next().unwrap())).unwrap();
        lines.for_each(|line| assert!(code.contains(line.trim()), "{line}"));
    }
    assert_eq!(blocks.len(), 1);
}

#[test]
fn the_tables_have_every_condition_and_every_printed_reading() {
    let read = |page| std::fs::read_to_string(root().join(page)).unwrap();
    let (conditions, commands) = (read("docs/conditions.md"), read("docs/commands.md"));
    let rows = Vec::from_iter(conditions.lines().filter(|line| line.starts_with('|')).skip(2));
    assert_eq!(rows.len(), Condition::ALL.len());
    for (row, condition) in rows.iter().zip(Condition::ALL) {
        let (name, premise) = (condition.name(), condition.statement());
        assert!(
            row.contains(&format!("`{name}`")) && row.contains(&format!("| {premise} |")),
            "{row}"
        );
    }
    for place in Printed::ALL {
        assert!(commands.contains(&format!("| `{}` |", place.name())), "{}", place.name());
    }
}

#[test]
fn each_shared_flag_is_listed_with_the_commands_that_take_it() {
    let page = std::fs::read_to_string(root().join("docs/commands.md")).unwrap();
    let listed = whr(&["--help"]).stdout;
    let listed = listed
        .split("Commands:\n")
        .nth(1)
        .unwrap()
        .lines()
        .map_while(|line| line.split_whitespace().next());
    let helps = Vec::from_iter(
        listed.filter(|name| *name != "help").map(|name| (name, whr(&[name, "--help"]).stdout)),
    );
    let table = page.split("| flag | commands | effect |\n").nth(1).unwrap();
    for row in table.lines().skip(1).take_while(|line| line.starts_with('|')) {
        let cells = Vec::from_iter(row.split(" | "));
        let flag = cells[0].split(['`', ' ']).find(|word| word.starts_with("--")).unwrap();
        for (name, help) in &helps {
            let takes_it = help.lines().any(|line| line.split_whitespace().next() == Some(flag));
            assert_eq!(cells[1].contains(&format!("`{name}`")), takes_it, "{name} {flag}");
        }
    }
}

/// GitHub's rule: lower case, with a dash for a space, and no other punctuation.
fn anchor(heading: &str) -> String {
    let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
    words.replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), "")
}

#[test]
fn links_lead_to_headings() {
    let mut broken = Vec::new();
    for page in pages() {
        let text = std::fs::read_to_string(&page).unwrap();
        let targets =
            text.split("](").skip(1).filter_map(|rest| rest.split(')').next()?.split_once('#'));
        for (file, wanted) in targets.filter(|(file, _)| file.is_empty() || file.ends_with(".md")) {
            let other = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let other = std::fs::read_to_string(other).unwrap_or_default();
            if !other.lines().any(|line| line.starts_with('#') && anchor(line) == wanted) {
                broken.push(format!("{}: {file}#{wanted}", page.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}
