//! Makes each file of `src/variations/` a variation, and takes the fingerprint of the rest.

use std::error::Error;
use std::path::Path;

fn main() -> Result<(), Box<dyn Error>> {
    let mut files = Vec::new();
    for entry in std::fs::read_dir("src/variations")? {
        let file = entry?.file_name().to_string_lossy().into_owned();
        if whr_fingerprint::is_source(Path::new(&file)) && !matches!(&*file, "mod.rs" | "strict.rs")
        {
            files.push(file);
        }
    }
    files.sort();
    let (mut modules, mut rows) = (String::new(), String::new());
    for (number, file) in files.iter().enumerate() {
        let name = file.trim_end_matches(".rs").replace('_', "-");
        if name == "paper" || !name.chars().all(|c| c.is_ascii_alphanumeric() || c == '-') {
            let rule = "a variation's name is of letters, digits and `_`, and is not `paper`";
            return Err(format!("src/variations/{file}: {rule}").into());
        }
        modules += &format!("#[path = {file:?}] mod file_{number};");
        rows += &format!("({name:?}, file_{number}::POINTS),");
    }
    // In a macro, so that each path is from the folder in which it is used.
    let items = format!("{modules} const OTHERS: &[(&str, Points)] = &[{rows}];");
    let code = format!("macro_rules! the_other_files {{ () => {{ {items} }} }}\n");
    std::fs::write(Path::new(&std::env::var("OUT_DIR")?).join("variations.rs"), code)?;

    // Nothing is proved of those variations, so no edit to one of them can make a proof wrong.
    let is_other = |file: &str| files.iter().any(|it| file.strip_prefix("variations/") == Some(it));
    whr_fingerprint::write("relations", |file| !is_other(file))
}
