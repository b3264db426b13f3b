//! The book, which `whr-book --out target/site` must have written.

use crate::chromium::Browser;
use crate::support::root;
use serde_json::json;

fn open(browser: &mut Browser, page: &str) {
    let path = root().join("target/site").join(page);
    assert!(path.exists(), "build the site first: {}", path.display());
    browser.open(&path);
}

#[test]
#[ignore = "needs Chromium and the site"]
fn a_rule_has_its_rust_beside_its_coq() {
    let mut browser = Browser::start();
    let size = json!({ "width": 1400, "height": 900, "deviceScaleFactor": 1, "mobile": false });
    browser.call("Emulation.setDeviceMetricsOverride", size);
    open(&mut browser, "paper/assign.html");
    assert_eq!(browser.visible(".premises > span").len(), 4);
    assert_eq!(browser.visible("h3"), ["assign.flow", "assign.pc", "assign.target"]);
    let [rust, coq] = ["rust", "coq"].map(|it| format!(".sides [data-language={it}]"));
    assert!(browser.visible(&rust)[0].contains("fn assign("));
    assert!(browser.visible(&coq)[0].contains("T_assign"));
    let [rust, coq] = [rust, coq].map(|selector| browser.place(&selector));
    assert!(rust[0] + rust[2] <= coq[0]);
}

#[test]
#[ignore = "needs Chromium and the site"]
fn the_book_fits_a_phone_in_the_dark() {
    let mut browser = Browser::start();
    browser.become_a_phone();
    for page in [
        "index.html",
        "docs/commands.html",
        "proofs-notes/index.html",
        "paper/assign.html",
        "paper/figure-2.html",
        "paper/figure-5.html",
        "paper/theorem-4-1.html",
    ] {
        open(&mut browser, page);
        assert_eq!(browser.cut_off("main :is(td, p, .drawings)"), [""; 0], "{page}");
        let scheme = browser.evaluate("getComputedStyle(document.documentElement).colorScheme");
        assert_eq!(scheme, "dark", "{page}");
    }
}

#[test]
#[ignore = "needs Chromium and the site"]
fn the_keyboard_skips_to_the_text_and_reaches_the_picture() {
    let mut browser = Browser::start();
    open(&mut browser, "paper/dependencies.html");
    let mut press = |key: &str, code: u8| {
        for kind in ["rawKeyDown", "keyUp"] {
            let event = json!({ "type": kind, "key": key, "windowsVirtualKeyCode": code });
            browser.call("Input.dispatchKeyEvent", event);
        }
        browser.evaluate("[document.activeElement.matches('.skip'), document.activeElement.matches('svg a[href]')]")
    };
    assert_eq!(press("Tab", 9), json!([true, false]));
    press("Enter", 13);
    assert!((0..4).any(|_| press("Tab", 9) == json!([false, true])));
}
