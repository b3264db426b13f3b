//! `--latex`. The test that needs pdflatex is apart: `cargo test --test pictures -- --ignored`.

use crate::support::{examples, whr, whr_on};
use crate::{NAMES, PUBLISH, statements};

const CALLS: [&[&str]; 6] = [
    &["type"],
    &["check"],
    &["check", "--rounds"],
    &["run"],
    &["run", "--steps"],
    &["run", "--attacker", "Zoë"],
];

/// The fragment, whose groups and formulas must be balanced.
fn latex(call: &[&str], text: &str) -> String {
    let fragment = whr_on(&[call, &["-", "--latex"]].concat(), text).stdout;
    let bare = fragment.replace(r"\\", "").replace(r"\{", "").replace(r"\}", "");
    let count = |part| bare.matches(part).count();
    assert_eq!((count("{"), count(r"\begin"), count("$") % 2), (count("}"), count(r"\end"), 0));
    fragment
}

fn typed_names() -> String {
    NAMES.replace("out_put' := café", "open σ_1 in out_put' := café")
}

#[test]
fn a_derivation_is_in_the_notation_of_the_paper() {
    let fragment = latex(&["type"], "lock s main = fun x -> open s in x + 1");
    assert!(fragment.contains(r"\inferrule*[right={nat}]{ }"), "{fragment}");
    assert!(fragment.contains(r"\Gamma_{1}; \{ s \}; \theta \vdash_{\bot} 1 : \mathsf{nat}"));
    assert!(fragment.contains(r"$\Gamma_{1} = \Gamma,\; x : \mathsf{nat}$"));
    assert!(fragment.contains(r"\lambda x ."));
}

#[test]
fn each_step_of_a_derivation_or_a_reduction_is_one_rule() {
    let rules = |args: &[&str]| {
        let json = whr(&[args, &[PUBLISH, "--json", "--latex"]].concat()).json();
        (json["latex"].as_str().unwrap().matches(r"\inferrule").count(), json)
    };
    let (drawn, json) = rules(&["type", "--derivation"]);
    assert_eq!(drawn, json["derivation"].as_array().unwrap().len());
    let (drawn, json) = rules(&["run", "--steps"]);
    let steps = json["reductions"].as_array().unwrap().iter();
    assert_eq!(drawn, steps.map(|step| step["rules"].as_array().unwrap().len()).sum::<usize>());
}

#[test]
fn a_witness_is_a_table_with_the_failing_row_marked() {
    for (call, has_bijection) in [(&["check"][..], false), (&["check", "--rounds"], true)] {
        let fragment = latex(call, NAMES);
        assert!(fragment.contains(r"\begin{tabular}"));
        assert_eq!(fragment.contains(r"\leftrightarrow"), has_bijection);
        assert_eq!(fragment.matches(r"\textbf{fails}").count(), 1);
    }
}

#[test]
fn names_stay_text() {
    for call in CALLS {
        let fragment = latex(call, &typed_names());
        assert!(fragment.contains(r"\mathit{out\_put'}") && fragment.contains(r"{\sigma}\_1"));
        assert!(fragment.contains(r"\texttt{\char60}stdin\texttt{\char62}"));
        let known = fragment.replace("{秘}", "").replace("{密}", "").replace("{鍵}", "");
        assert!(known.is_ascii(), "{known}");
    }
    let fragment = latex(&["type"], &typed_names());
    assert!(fragment.contains(r"caf\acute{e}") && fragment.contains(r"\whrchar{79D8}{秘}"));
    assert!(fragment.contains(r"\providecommand{\whrchar}"));
}

#[test]
fn big_inputs_are_cut_with_a_note() {
    for (call, note) in [("type", "The derivation is cut"), ("run", "The run is cut")] {
        let fragment = latex(&[call], &statements(1000));
        assert!(fragment.contains(note) && fragment.contains("The term is cut"));
        assert!(fragment.len() < 1 << 20);
    }
}

#[test]
#[ignore = "needs pdflatex and mathpartir"]
fn pdflatex_sets_every_example() {
    let folder = tempfile::tempdir().unwrap();
    let odd = folder.path().join("<a>&100%_#$~^{\\`[é].whr");
    std::fs::write(&odd, NAMES).unwrap();
    let mut body = whr(&["check", "--latex", odd.to_str().unwrap()]).stdout;
    let deep = format!("main = {}1{}", "1 + (".repeat(40), ")".repeat(40));
    let greek = "var άλφα : nat = 1 var ßøçİж : nat = 2 main = (άλφα, ßøçİж)".to_string();
    let texts = examples().into_iter().map(|example| example.text);
    for text in texts.chain([NAMES.into(), typed_names(), statements(1000), deep, greek]) {
        body.extend(CALLS.map(|call| latex(call, &text)));
    }
    let figures = (1..=9).map(|number| format!("Figure {number}"));
    let others = ["Section 3", "Definition 3.1", "Definition 5.1", "Definition 5.2", "Lemma 4.2"];
    for name in figures.chain(others.map(String::from)) {
        body += &whr(&["paper", &name, "--latex"]).stdout;
    }
    let document = format!(
        "\\documentclass{{article}}\n\\usepackage{{mathpartir}}\n\\begin{{document}}\n{body}\\end{{document}}\n"
    );
    std::fs::write(folder.path().join("all.tex"), document).unwrap();
    let mut pdflatex = std::process::Command::new("pdflatex");
    pdflatex.args(["-interaction=nonstopmode", "-halt-on-error", "all.tex"]).current_dir(&folder);
    let succeeded = pdflatex.output().expect("pdflatex on PATH").status.success();
    let log = std::fs::read(folder.path().join("all.log")).unwrap();
    let log = String::from_utf8_lossy(&log);
    assert!(succeeded, "{}", &log[log.find("\n!").unwrap_or(0)..]);
    assert!(!log.contains("Missing character") && !log.contains(r"Overfull \vbox"), "{log}");
}

#[test]
fn top_and_bot_are_signs_only_where_they_are_policies() {
    let text = "loc top : nat^top = 1  loc bot : nat = 0
                main : unit -[{}, top]-> unit = bot := 2; fun _ -> top := !bot";
    let fragment = latex(&["type"], text);
    assert!(fragment.contains(r"\mathit{top} \mathrel{:=} {!} \mathit{bot}"), "{fragment}");
    for policy in [r"{}^{ \top}", r"\top }{\longrightarrow}", r"\vdash_{\top}", r"\vdash_{\bot}"] {
        assert!(fragment.contains(policy), "{policy} in {fragment}");
    }
}

#[test]
fn an_unknown_verdict_has_its_reason() {
    let text = "var h : bool^top  main : nat = if h then 1 else 1";
    let fragment = latex(&["check", "--seconds", "0"], text);
    assert!(
        fragment.contains("Verdict: unknown") && fragment.contains("No proof: the time ran out")
    );
}
