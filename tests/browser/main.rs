//! The pages in a real browser: `cargo test --test browser -- --ignored`.
#![cfg(unix)]

#[path = "../support/mod.rs"]
mod support;

mod book;
mod chromium;

use chromium::Browser;
use serde_json::json;

const PUBLISH: &str = "examples/paper/2-publish-callee-opens.whr";

fn show(args: &[&str], input: &str) -> Browser {
    let mut browser = Browser::start();
    let page = browser.folder.path().join("page.html");
    support::whr_on(&[args, &["--html", page.to_str().unwrap()]].concat(), input);
    browser.open(&page);
    browser
}

#[test]
#[ignore = "needs Chromium"]
fn a_derivation_folds_and_unfolds() {
    let mut browser = show(&["type", PUBLISH], "");
    let all = browser.visible(".rule").len();
    assert!(all > 20);
    browser.click(".tree details details summary");
    assert!((3..all).contains(&browser.visible(".rule").len()));
    browser.click("[data-fold=shut]");
    assert_eq!(browser.visible(".rule"), ["app"]);
    browser.click(".tree summary");
    assert_eq!(browser.visible(".rule"), ["app", "app", "var"]);
    browser.click("[data-fold=open]");
    assert_eq!(browser.visible(".rule").len(), all);
    browser.assert_quiet();
}

#[test]
#[ignore = "needs Chromium"]
fn a_trace_steps_by_buttons_keys_rows_and_slider() {
    let mut browser = show(&["run", PUBLISH], "");
    assert_eq!(browser.visible(".moment h3"), ["At the start"]);
    let (click, press): (fn(&mut Browser, &str), _) = (Browser::click, Browser::press);
    let moves = [
        (click, "[data-go=next]", 1),
        (press, "ArrowRight", 2),
        (click, "[data-go=back]", 1),
        (click, "[data-go=later]", 7),
        (press, "n", 8),
        (press, "End", 17),
        (press, "ArrowRight", 17),
        (press, "ArrowLeft", 16),
        (click, "[data-go=earlier]", 15),
        (press, "p", 9),
        (click, "[data-go=last]", 17),
        (click, "[data-step='8']", 8),
    ];
    for (act, what, step) in moves {
        act(&mut browser, what);
        assert_eq!(browser.visible(".moment h3"), [format!("After step {step}")], "{what}");
        assert_eq!(browser.visible("output"), [format!("{step} of 17")]);
    }
    assert_eq!(browser.visible(".current td"), ["8", "out := 7", "{published}"]);
    assert_eq!(browser.visible(".moment mark code"), ["out = 7"]);
    browser.press("Home");
    assert_eq!(browser.visible("button:disabled"), ["Start", "← Back", "Previous observation"]);
    browser.click("input[type=range]");
    assert!(["8 of 17", "9 of 17"].contains(&&*browser.visible("output")[0]));
    browser.assert_quiet();
}

#[test]
#[ignore = "needs Chromium"]
fn a_witness_has_its_runs_side_by_side_in_light_and_dark() {
    let text = "-- <img src=x> </pre>\nloc l : nat = 0 var h : nat^top main : unit = l := h";
    let mut browser = show(&["check", PUBLISH, "-"], text);
    browser.click("a[href='#file-2']");
    assert_eq!(browser.visible(":target"), ["<stdin>"]);
    assert_eq!(browser.visible(".fails .action"), ["writes l := 0 (seen)", "writes l := 1 (seen)"]);
    let [left, right] =
        [2, 4].map(|column| browser.place(&format!(".fails td:nth-child({column})")));
    assert!(left[0] + left[2] < right[0] && left[1] == right[1]);
    assert_eq!(browser.visible(".listing .code"), Vec::from_iter(text.lines()));
    browser.click(".rounds summary");
    assert_eq!(browser.visible(".pair"), ["l ↔ l"]);

    let backgrounds = ["light", "dark"].map(|scheme| {
        let features = json!({ "features": [{ "name": "prefers-color-scheme", "value": scheme }] });
        browser.call("Emulation.setEmulatedMedia", features);
        browser.evaluate("getComputedStyle(document.body).backgroundColor")
    });
    assert_eq!(backgrounds, ["rgb(255, 255, 255)", "rgb(18, 22, 28)"]);
    browser.assert_quiet();
}

#[test]
#[ignore = "needs Chromium"]
fn a_witness_opens_on_the_failing_step_beside_its_source() {
    let noise = "l := 7;\n".repeat(150);
    let text = format!("loc l : nat loc h : nat^top main : unit =\nlet x = !h in\n{noise}l := x");
    let mut browser = show(&["check", "-"], &text);
    let height = 600.0;
    let is_on_screen = |browser: &mut Browser, selector: &str| {
        let top = browser
            .evaluate(&format!("document.querySelector('{selector}').getBoundingClientRect().top"));
        (0.0..height).contains(&top.as_f64().unwrap())
    };
    // In a narrow window the source is above the runs.
    for width in [700, 1280] {
        let size = json!({ "width": width, "height": height as u32, "deviceScaleFactor": 1, "mobile": false });
        browser.call("Emulation.setDeviceMetricsOverride", size);
        let page = browser.folder.path().join(format!("page-{width}.html"));
        std::fs::copy(browser.folder.path().join("page.html"), &page).unwrap();
        browser.open(&page);
        assert_eq!(browser.visible(".code .current").concat(), "l := x");
        assert!(is_on_screen(&mut browser, ".fails.current"), "{width}");
        assert!(is_on_screen(&mut browser, ".code .current"), "{width}");
    }
    let [row, source] = [".fails.current", ".listing"].map(|selector| browser.place(selector));
    assert!(row[0] + row[2] <= source[0]);

    browser.press("ArrowUp");
    assert_eq!(browser.visible(".code .current").concat(), "l := 7");
    browser.click(".step");
    assert_eq!(browser.visible(".code .current").concat(), "!h");
    assert!(is_on_screen(&mut browser, ".code .current"));
    browser.assert_quiet();
}

#[test]
#[ignore = "needs Chromium"]
fn on_a_phone_no_table_is_cut_off() {
    let (leak, other) =
        ("examples/paper/4-same-value-two-places.whr", "examples/findings/progress.whr");
    for call in [
        &["check", leak, other, PUBLISH][..],
        &["run", PUBLISH],
        &["type", PUBLISH],
        &["paper", "state-typing", "new-world"],
    ] {
        let mut browser = show(call, "");
        browser.become_a_phone();
        browser.evaluate("document.querySelectorAll('details').forEach(it => it.open = true)");
        assert_eq!(browser.cut_off("td, p, summary"), [""; 0], "{call:?}");
    }
}
