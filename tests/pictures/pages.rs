//! `--html`

use crate::support::{Ran, command, examples, whr, whr_on};
use crate::{NAMES, PUBLISH, statements};
use std::fs;

const FAILING_ROW: &str = r#"<tr class="step fails""#;

/// The call's result and its page, in which every tag must be closed in order.
fn page(args: &[&str], input: &str) -> (Ran, String) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("page.html");
    let ran = whr_on(&[args, &["--html", path.to_str().unwrap()]].concat(), input);
    let whole = fs::read_to_string(path).unwrap_or_else(|_| panic!("{ran:?}"));
    assert_eq!(whole.matches("<script").count(), 1);
    assert_eq!(whole.matches("href=").count(), whole.matches("href=\"#").count());
    assert!(!whole.contains("src=") && !whole.contains("url(") && !whole.contains('\x1b'));
    let body = &whole[whole.find("<h1>").unwrap()..whole.find("<script>").unwrap()];
    let mut open = Vec::new();
    for tag in body.split('<').skip(1).map(|rest| rest.split([' ', '>']).next().unwrap()) {
        match tag.strip_prefix('/') {
            Some(closed) => assert_eq!(open.pop(), Some(closed)),
            None => open.push(tag),
        }
        assert!(open.len() < 100, "a browser flattens what is nested too deep");
    }
    assert!(open.is_empty(), "{open:?}");
    (ran, body.to_string())
}

#[test]
fn a_page_changes_neither_the_output_nor_the_exit_code() {
    for name in ["type", "check", "run"] {
        for flags in [&[name, "-"][..], &[name, "-", "--json"]] {
            let ((with, _), without) = (page(flags, NAMES), whr_on(flags, NAMES));
            assert_eq!((with.code, with.stdout), (without.code, without.stdout));
        }
    }
}

#[test]
fn a_tree_has_each_step_of_the_derivation() {
    let (ran, html) = page(&["type", PUBLISH, "--json", "--derivation"], "");
    let drawn = html.split(r#"<span class="rule">"#).skip(1).map(|rest| rest.split('<').next());
    let steps = ran.json()["derivation"].as_array().unwrap().clone();
    assert!(steps.len() > 20 && drawn.eq(steps.iter().map(|step| step["rule"].as_str())));
    assert!(html.contains("…, x : paper; ") && !html.contains("fails"));
}

#[test]
fn a_type_error_is_explained_and_its_step_marked() {
    let (ran, html) = page(&["type", "examples/rules/assign.pc.whr"], "");
    assert!(ran.code == 1 && html.contains("not typed") && html.contains("assign.pc"));
    assert!(html.contains(r#"<span class="fails"><span class="rule">assign<"#));
    assert!(page(&["type", "-"], "main = 1 2").1.contains("no choice of policies"));
}

#[test]
fn every_witness_marks_one_row_and_one_bad_file_stops_nothing() {
    let examples = examples();
    let files = examples.iter().map(|example| example.path.to_str().unwrap());
    let (ran, html) =
        page(&["check", "missing.whr"].into_iter().chain(files).collect::<Vec<_>>(), "");
    let sections: Vec<&str> = html.split("<h2 ").skip(1).collect();
    assert_eq!((ran.code, sections.len()), (2, examples.len() + 1));
    assert!(sections[0].contains("refused") && sections[0].contains("cannot read"));
    for (example, section) in examples.iter().zip(&sections[1..]) {
        let marked =
            section.split("<details class=\"rounds").next().unwrap().matches(FAILING_ROW).count();
        // Each warning has a witness, but for one that both readings overlook.
        let has_witness = example.verdict != "secure"
            || example.text.contains("-- warns:") && !example.text.contains("released-address");
        assert_eq!(marked, usize::from(has_witness), "{}", example.name);
        assert_eq!(section.contains(">masked-leak<"), example.verdict == "masked");
    }
}

#[test]
fn a_witness_shows_the_bijection_grow() {
    let text = "loc l : nat = 0 var h : nat^top = 1 main : unit = let r = new(0, nat) in r := h";
    let (_, html) = page(&["check", "-"], text);
    let row = |part| html.rsplit("<tr").find(|row| row.contains(part)).unwrap();
    assert!(row(">start<").contains("l ↔ l") && row("allocates").contains("r@1 ↔ r@1"));
}

#[test]
fn a_leak_in_the_result_marks_the_result_and_no_step() {
    for name in ["beyond/returned-secret", "rules/sub-policy.flow"] {
        let (_, html) = page(&["check", &format!("examples/{name}.whr")], "");
        let marked = html.split(FAILING_ROW).nth(1).unwrap().split("</tr>").next().unwrap();
        assert!(marked.contains("returns 0") && marked.contains("returns 1"), "{marked}");
    }
}

#[test]
fn a_witness_has_its_source_marked_and_its_terms_whole() {
    let long = format!("({}1)", "1000000, ".repeat(20));
    let ty = format!("{}nat", "nat * ".repeat(21));
    let (_, html) = page(
        &["check", "-"],
        &format!("loc h : nat^top loc l : {ty}\nmain : unit = l := (!h, {long})"),
    );
    let marked = |class| html.split(class).nth(1).unwrap().split(['>', '<']).nth(1).unwrap();
    assert_eq!([r#"<span class="secret""#, r#"<span class="fault""#].map(marked), ["!h", "l := ("]);
    let failing = html.split(FAILING_ROW).nth(1).unwrap().split("</tr>").next().unwrap();
    assert_eq!((failing.matches("1000000").count(), failing.contains('…')), (40, false));
}

#[test]
fn a_trace_has_each_step_with_its_redex_and_its_state() {
    let (_, html) = page(&["run", "-"], "loc l : nat = 0 main = l := (1 + 2) * 3");
    let moments: Vec<&str> = html.split(r#"<section class="moment">"#).skip(1).collect();
    assert_eq!(moments.len(), 4);
    assert!(moments[0].contains("l := <mark>(1 + 2)</mark> * 3") && moments[0].contains("l = 0"));
    assert!(moments[3].contains("Eassign") && moments[3].contains("<mark><code>l = 9"));
}

#[test]
fn big_inputs_are_cut_with_a_note() {
    let long = statements(6000);
    let (tree, trace) = (page(&["type", "-"], &long).1, page(&["run", "-"], &long).1);
    assert!(tree.contains("The derivation is cut") && tree.contains("The source is cut"));
    assert!(tree.contains(r##"href="#part-2""##) && tree.contains(r#"id="part-2""#));
    assert!(trace.contains("after its first 2,000 steps") && trace.contains("l = 6000"));
    let watched = page(&["run", "-", "--attacker", "public"], &long).1;
    assert!(watched.contains("after its first 2,000 observations"));
    assert!(tree.len().max(trace.len()) < 6 << 20);
    assert!(!page(&["run", "-"], &statements(500)).1.contains("is cut"), "2,000 steps fit");
}

#[test]
#[cfg(unix)]
fn names_stay_text() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("<b>&\"100%.whr");
    fs::write(&path, NAMES).unwrap();
    for name in ["type", "check", "run"] {
        let (_, html) = page(&[name, path.to_str().unwrap()], "");
        assert!(html.contains("&lt;b&gt;&amp;&quot;100%.whr") && !html.contains("<b>"));
        assert!(html.contains("&lt;/pre&gt;&lt;script&gt;") && html.contains("秘密"));
    }
}

#[test]
fn a_file_that_cannot_be_written_is_refused_before_any_work() {
    let folder = tempfile::tempdir().unwrap();
    let missing = folder.path().join("missing/page.html");
    for name in ["type", "check", "run"] {
        for path in [missing.to_str().unwrap(), folder.path().to_str().unwrap(), "-"] {
            let ran = whr(&[name, PUBLISH, "--json", "--html", path]);
            assert!(ran.code == 2 && ran.json()["error"].is_object(), "{ran:?}");
        }
    }
    let unused = folder.path().join("unused.html");
    assert_eq!(whr_on(&["run", "-", "--html", unused.to_str().unwrap()], "main = (").code, 2);
    assert!(!unused.exists());
}

#[test]
#[cfg(unix)]
fn no_program_is_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name).to_str().unwrap().to_string();
    let [input, soft, hard, other] = ["input", "soft", "hard", "other.whr"].map(path);
    for file in [&input, &other] {
        fs::write(file, NAMES).unwrap();
    }
    std::os::unix::fs::symlink(&input, &soft).unwrap();
    fs::hard_link(&input, &hard).unwrap();
    for name in ["type", "check", "run"] {
        for target in [&input, &soft, &hard, &other] {
            assert_eq!(whr(&[name, "--html", target, &input]).code, 2);
        }
        let mut redirected = command(&[name, "-", "--html", &input]);
        let output = redirected.stdin(fs::File::open(&input).unwrap()).output().unwrap();
        assert_eq!(output.status.code(), Some(2));
    }
    assert_eq!([input, other].map(|file| fs::read_to_string(file).unwrap()), [NAMES; 2]);
}
