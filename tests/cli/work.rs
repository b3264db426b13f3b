//! The budget of work, which the other tests have in place of seconds.

use crate::support::{command, examples, finish, program, root, whr, whr_on};
use serde_json::Value;
use whr::limits::{Allowance, Deadline, with_work};
use whr::metatheory::falsify::Search;
use whr::output::text::verdict::CheckedFile;
use whr::security::check::{Options, Progress, check, check_noting};
use whr::surface::Source;

/// Each step makes the term bigger, so no search of it ends by itself.
const ENDLESS: &str = "(fun x -> x x x) (fun x -> x x x)";

#[test]
fn each_example_takes_the_same_work_on_any_thread() {
    let works = || {
        let work = |text| with_work(|| check(&program(text), Options::default()).unwrap()).1;
        Vec::from_iter(examples().iter().map(|example| work(&example.text)))
    };
    let here = works();
    assert!(here.iter().all(|work| *work > 0));
    assert_eq!(std::thread::spawn(works).join().unwrap(), here);
}

#[test]
fn a_search_spends_its_budget_and_little_more() {
    let endless = program(&format!("main : unit = {ENDLESS}"));
    for seconds in [0.01, 0.04] {
        let options = Options { budget: Allowance::work(seconds), ..Options::default() };
        let (report, work) = with_work(|| check(&endless, options).unwrap());
        assert_eq!(report.verdict.name(), "unknown");
        assert!((1.0..1.2).contains(&(work as f64 / (seconds * 1e8))), "{work}");
    }
}

#[test]
fn a_search_on_many_threads_stops_where_it_does_on_one() {
    let tally = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let deadline = || Deadline::after(Allowance::work(1.5));
        pool.install(|| Search { deadline: deadline(), ..Search::of(u64::MAX) }.run().tally)
    };
    let alone = tally(1);
    assert!(alone.tried > 8192, "{alone:?}");
    assert_eq!(tally(3), alone);
}

#[test]
fn the_command_counts_work_if_it_is_told_to() {
    let tried = || whr(&["falsify", "--json", "--seconds", "0.3"]).json()["tried"].clone();
    let first = tried();
    assert!(first.as_u64().unwrap() > 0);
    assert_eq!(tried(), first);
    let ran = finish(command(&["check", "-"]).env("WHR_CLOCK", "cpu"), "main = 1");
    assert!(
        ran.code == 2 && ran.stderr.contains("WHR_CLOCK: expected `wall` or `work`"),
        "{ran:?}"
    );
}

#[test]
fn no_test_but_those_of_seconds_has_a_limit_on_the_wall_clock() {
    let files = walkdir::WalkDir::new(root().join("tests")).into_iter().map(Result::unwrap);
    let (mut seen, mut timed) = (0, Vec::new());
    for file in files.filter(|file| file.path().extension() == Some("rs".as_ref())) {
        let code = std::fs::read_to_string(file.path()).unwrap();
        let ways = ["Duration::from_", "Instant::", "Clock::Wall", "env_remove(\"WHR_CLOCK"];
        let may = ["cli/seconds.rs", "cli/work.rs"].iter().any(|it| file.path().ends_with(it));
        timed.extend((!may && ways.iter().any(|way| code.contains(way))).then(|| file.into_path()));
        seen += 1;
    }
    assert!(seen > 50 && timed.is_empty(), "use `Allowance::work` in {timed:?}");
}

#[test]
fn the_time_runs_out_in_a_declaration_and_at_a_task() {
    let function = format!("unit -> unit = fun _ -> {ENDLESS}");
    let long = "l := 1; ".repeat(200_000);
    for (text, place) in [
        (format!("\nmain : unit = {ENDLESS}"), "in `main` (line 2), while "),
        (
            format!("semantic one : nat = 1\nsemantic f : {function}\nmain = 1"),
            "in `semantic f` (line 2), while ",
        ),
        (format!("loc l : nat main = {long}()"), "in `main` (line 1), while typing it ("),
    ] {
        let said = whr_on(&["check", "-", "--seconds", "0.01"], &text).stdout;
        assert!(said.contains(&format!("No proof: the time ran out {place}")), "{said}");
    }
    let obstacle = |seconds| {
        let text = "var h : nat^top  main : nat = h * 0";
        whr_on(&["check", "-", "--json", "--seconds", seconds], text).json()["unknown"].take()
    };
    let words = "the time ran out in `main` (line 1), while comparing plain runs at `nat` (`--seconds` gives more)";
    assert_eq!(obstacle("0")["obstacle"], words);
    assert_eq!(obstacle("1"), Value::Null);
}

/// This is the report that the watchdog gives for a check that does not stop.
#[test]
fn a_check_that_is_left_behind_keeps_what_typing_found() {
    let source = Source::new(
        "late",
        &format!(
            "semantic f : unit -> unit = fun _ -> {ENDLESS}
        var h : nat^top  loc l : nat  main = l := h * 0"
        ),
    );
    let (program, progress) = (&program(&source.text), Progress::default());
    let options = Options { budget: Allowance::work(0.01), ..Options::default() };
    let so_far = || {
        CheckedFile { source: &source, program, options, report: &progress.report(program) }.json()
    };
    assert_eq!((&so_far()["typed"], &so_far()["type"]), (&Value::Null, &Value::Null));
    check_noting(&progress, &Default::default(), program, options).unwrap();
    let late = so_far();
    assert!(
        late["typed"] == false && late["type"] == "unit" && late["type_error"]["line"] == 2,
        "{late}"
    );
    assert_eq!(late["unknown"]["tried"], "no search for one had got to its end");
    assert!(late["verdict"] == "unknown" && late["declaration"] == "f", "{late}");
}
