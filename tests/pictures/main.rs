//! `--html` and `--latex`, colour, and pipes. What a page does in a browser is in `tests/browser`.

#[path = "../support/mod.rs"]
mod support;

mod latex;
mod pages;
mod terminal;

/// Insecure, with every kind of name that means something to HTML or to TeX.
const NAMES: &str = "actors Zoë lock σ_1 lock 鍵 policy très_secret = {σ_1 => Zoë}
    -- </pre><script>alert(1)</script> & \\end{document}
    loc 秘密 : nat^très_secret = 42  loc out_put' : nat = 0  var α'' : bool = true
    main : unit = let café = !秘密 in when 鍵 then () else if α'' then out_put' := café else ()";

fn statements(count: usize) -> String {
    format!("loc l : nat = 0 main = {}()", "l := !l + 1; ".repeat(count))
}

const PUBLISH: &str = "examples/paper/2-publish-callee-opens.whr";
