//! The commands in the manual give the output that it shows. `TRYCMD=overwrite` updates it.

use crate::support::{examples, root};

#[test]
fn console_blocks_are_real() {
    trycmd::TestCases::new()
        .default_bin_name("whr")
        .case("README.md")
        .case("docs/*.md")
        .case("proofs-notes/*.md");
}

#[test]
fn links_lead_to_files() {
    let pages = ["docs", "proofs-notes", "examples", "."]
        .into_iter()
        .flat_map(|folder| std::fs::read_dir(root().join(folder)).unwrap());
    let mut links = 0;
    for page in pages
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"))
    {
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
    let (examples, mut listings) = (examples(), 0);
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
    assert_eq!(blocks.len(), 6);
}
