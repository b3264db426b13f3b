//! From the printer's text to the paper's notation, token by token. So a construct that an
//! extension adds needs nothing here, and text that was cut short is still balanced.

use super::escape;

const KEYWORDS: &str = "let rec not in open opened unopen close closed unclose case of if when then else \
    fst snd inl inr new true false ref unit nat bool";
/// The first that matches is taken, so `{}` has to come before `{`.
const SIGNS: [(&str, &str); 27] = [
    ("<function>", r"\langle\mathsf{function}\rangle"),
    ("<hidden>", r"\langle\mathsf{hidden}\rangle"),
    ("<secret>", r"\langle\mathsf{secret}\rangle"),
    ("]->", ""),
    ("-[", ""),
    ("{}", r"\emptyset"),
    (":=", r"\mathrel{:=}"),
    ("=>", r"\Rightarrow"),
    ("==", "="),
    ("!=", r"\neq"),
    ("<=", r"\leq"),
    (">=", r"\geq"),
    ("&&", r"\wedge"),
    ("||", r"\vee"),
    ("/", "/"),
    ("%", r"\bmod"),
    ("->", r"\to"),
    ("↔", r"\leftrightarrow"),
    ("*", r"\times"),
    ("|", r"\mid"),
    ("!", "{!}"),
    ("{", r"\{"),
    ("}", r"\}"),
    (";", r";\allowbreak"),
    (",", r",\allowbreak"),
    ("@", "{@}"),
    ("^", ""),
];

fn is_word(c: char) -> bool {
    c.is_alphanumeric() || "_'".contains(c) || unicode_normalization::char::is_combining_mark(c)
}

/// Each token, and whether a space comes before it.
fn tokens(mut text: &str) -> Vec<(bool, &str)> {
    let mut all = Vec::new();
    while let Some(first) = text.trim_start().chars().next() {
        let rest = text.trim_start();
        let length = match SIGNS.iter().find(|(sign, _)| rest.starts_with(sign)) {
            Some((sign, _)) => sign.len(),
            None if is_word(first) => rest.find(|c| !is_word(c)).unwrap_or(rest.len()),
            None => first.len_utf8(),
        };
        all.push((rest.len() < text.len(), &rest[..length]));
        text = &rest[length..];
    }
    all
}

/// A term, a type or a lock set, for math mode.
pub fn math(text: &str) -> String {
    let (tokens, mut out) = (tokens(text), String::new());
    // The token that closes each TeX group that is open, and what to write then.
    let mut groups: Vec<(&str, &str)> = Vec::new();
    let mut is_in_head = false;
    let before = |index: usize, by| index.checked_sub(by).map_or("", |index| tokens[index].1);
    for (index, &(is_spaced, token)) in tokens.iter().enumerate() {
        if is_spaced && ends_operand(before(index, 1)) && starts_operand(token) {
            out += r"\;\allowbreak ";
        }
        match token {
            "fun" => {
                is_in_head = true;
                out += r"\lambda";
            }
            "->" if std::mem::take(&mut is_in_head) => out += r".\,\allowbreak",
            "->" if matches!(before(index, 2), "inl" | "inr") => out += r"\Rightarrow",
            "-[" => {
                groups.push(("]->", r"}{\longrightarrow}"));
                out += r"\stackrel{";
            }
            "^" => {
                let policy = tokens.get(index + 1).map_or("", |(_, token)| token);
                groups.push((if policy == "{" { "}" } else { policy }, "}"));
                out += "{}^{";
            }
            // Anywhere but in a label or an arrow, `top` and `bot` may be the user's own names.
            "bot" | "top"
                if before(index, 1) == "^"
                    || tokens.get(index + 1).is_some_and(|(_, next)| *next == "]->") =>
            {
                out += &policy(token);
            }
            _ => out += &single(token),
        }
        out.extend(groups.pop_if(|(closer, _)| *closer == token).map(|(_, end)| end));
        out.push(' ');
    }
    out.extend(groups.iter().rev().map(|(_, end)| *end));
    out.trim_end().into()
}

/// A policy that stands by itself, for math mode.
pub fn policy(text: &str) -> String {
    if matches!(text, "bot" | "top") { format!("\\{text}") } else { math(text) }
}

fn single(token: &str) -> String {
    match SIGNS.iter().find(|(sign, _)| *sign == token) {
        Some((_, meaning)) => meaning.to_string(),
        None if KEYWORDS.split(' ').any(|word| word == token) => format!("\\mathsf{{{token}}}"),
        None if token.chars().all(|c| c.is_ascii_digit() || "()+-<>=:.".contains(c)) => {
            token.into()
        }
        None => escape::name(token),
    }
}

/// TeX would set `f x` as `fx`, so a space is put between the end of one operand and the next.
fn ends_operand(token: &str) -> bool {
    token != "fun" && token.ends_with(|c| is_word(c) || ")};…".contains(c)) || is_hidden(token)
}

fn starts_operand(token: &str) -> bool {
    token.starts_with(|c| is_word(c) || "(!@{…".contains(c)) || is_hidden(token)
}

/// `<secret>`, `<hidden>` or `<function>`, in an attacker's view.
fn is_hidden(token: &str) -> bool {
    token.starts_with('<') && token.ends_with('>')
}
