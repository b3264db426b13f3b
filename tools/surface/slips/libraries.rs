//! Slips about libraries and parameters. The foreign word may be read as a name, so that the error comes
//! only a word or two later.

use super::{Around, DECLARATIONS};
use crate::surface::lexer::is_name;
use crate::surface::scope::Scope;
use whr_spec::Var;

const USE: &str = "a library comes in by `use \"shop.whr\"`, with its path in straight double quotes; `use \"list\"` is one that `whr` carries";
const FORALL: &str = "there is no `forall`: give the declaration parameters, as in `semantic id[T] : T -> T = …`, and use it as `id[nat]`; a `def` is typed afresh at each use";
const LOCKS: &str = "a lock has no parameters: declare one for each actor, as in `lock r_a, r_b`; a policy may take a set of locks, as in `policy until[L] = {L => a}`";

pub fn hint(around: &Around<'_>, scope: &Scope) -> Option<String> {
    let is_declared = |word: &str| scope.namespace_of(Var::new(word)).is_some();
    // The parser may stop at the word after an unknown name, before it has looked the name up.
    let is_at_a_quote = around.word().starts_with(['"', '“', '\'']);
    let just_before = around.before.last().filter(|_| !around.expected.is_empty() || is_at_a_quote);
    let is_being_declared =
        matches!(around.before, [.., keyword, _] if DECLARATIONS.contains(keyword));
    let near = around.after.first().into_iter().chain(just_before.filter(|_| !is_being_declared));
    let is_after_the_heading = around.before == ["library"];
    let by_word = near.filter(|word| !is_declared(word)).find_map(|word| match *word {
        "import" | "include" | "require" | "use" | "module" => Some(USE),
        "library" if !is_after_the_heading => Some("`library` must be the first word of the file"),
        "library" if !around.is_unindented(1) => Some("a library has no name but that of its file"),
        "forall" | "∀" => Some(FORALL),
        _ => None,
    });
    let list = |item: &str| match is_declared("list") {
        true => format!("the type of lists is written `list[{item}]`"),
        false => format!("after `use \"list\"`, the type of lists is written `list[{item}]`"),
    };
    let is_in_a_type = around.is_in_a_type();
    Some(match (around.before, around.after) {
        _ if let Some(hint) = by_word => hint.into(),
        ([.., "open"], [path, ..]) if path.starts_with('"') => USE.into(),
        (_, ["#", "include" | "use", ..]) => USE.into(),
        ([.., _], ["(" | "[", ..])
            if around.declaration().starts_with(&["lock"])
                && !is_in_a_type
                && !around.declaration().contains(&":") =>
        {
            LOCKS.into()
        }
        ([.., "list" | "List"], ["<" | "(", item, ..] | [item, ..])
        | ([.., item], ["list", ..])
        | (_, ["list" | "List", "<" | "(" | "[", item, ..] | ["list" | "List", item, ..])
            if is_in_a_type && is_name(item) && is_about_list(around) =>
        {
            list(item)
        }
        (_, ["list" | "List", ..]) if is_in_a_type && !is_declared(around.word()) => list("T"),
        ([.., "type"], ["'", ..]) | ([.., "type" | "policy", _], ["<" | "(" | "'", ..]) => {
            "parameters follow the name in brackets, as in `type pair[T] = T * T`".into()
        }
        _ => return None,
    })
}

/// Whether `list` is what the error is about, and not the name after a `list[…]` that is well written.
fn is_about_list(around: &Around<'_>) -> bool {
    !matches!(around.after, ["list", "[", ..])
        || around.expected.is_empty() && !around.before.contains(&"\"list\"")
}
