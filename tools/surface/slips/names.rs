//! Slips that show as a name which is not declared.

use super::{Around, DECLARATIONS, LISTS};
use crate::surface::lexer::is_name;
use crate::surface::scope::{Name, Scope};
use crate::surface::{Namespace, did_you_mean};

pub fn hint(around: &Around<'_>, wanted: Namespace, scope: &Scope) -> Option<String> {
    of_another_kind(around, wanted, scope).or_else(|| match wanted {
        Namespace::Name => {
            not_yet_in_scope(around).or_else(|| foreign_word(around.word()).map(String::from))
        }
        Namespace::Type => foreign_type(around).map(String::from),
        Namespace::Policy => foreign_policy(around.word()).map(String::from),
        Namespace::Lock if matches!(around.word(), "not") => Some(SHUT.into()),
        Namespace::Lock | Namespace::Actor => None,
    })
}

pub const SHUT: &str = "`when` tests one lock; for a lock that is shut, swap the branches";

/// The name is declared, but as something else.
fn of_another_kind(around: &Around<'_>, wanted: Namespace, scope: &Scope) -> Option<String> {
    use Namespace::{Actor, Lock, Policy, Type};
    let word = around.word();
    let declared = scope.namespace_of(Name::new((word, Default::default())).var)?;
    Some(match (wanted, declared, around.before) {
        (Namespace::Name, Lock, _) => {
            format!("`{word}` is a lock, not a value: test it with `when {word} then … else …`")
        }
        (Lock, Namespace::Name, [.., "when"]) => {
            format!("`when` tests a lock; to test a value, write `if {word} then …`")
        }
        (Lock, Actor, [.., "{" | ";" | ","]) => {
            format!(
                "`{word}` is an actor: clauses are separated by `;`, as in `{{{word}; …}}`, and `,` separates the locks before a `=>`"
            )
        }
        (Actor, Lock, _) | (Policy, Lock, _) => {
            format!(
                "`{word}` is a lock: a policy says whom it lets in, as in `{{{word} => {}}}`",
                scope.some_actor()
            )
        }
        (Policy, Actor, _) => format!("the policy that lets this actor in is `{{{word}}}`"),
        (Actor, Policy, _) => format!("`{word}` is a whole policy: write it without braces"),
        (Type, Policy, [.., "^", _, "+"] | [.., "}" | "]", "+"]) => {
            format!("after `^` a join needs parentheses, as in `nat^(p + {word})`")
        }
        (Type, Policy, _) => format!("`{word}` is a policy: it labels a type, as in `nat^{word}`"),
        (.., [.., "lock" | "actors"]) => return None,
        _ => format!("`{word}` is declared, but as {}", declared.with_article()),
    })
}

/// The file binds the name, but not so that it can be used here.
fn not_yet_in_scope(around: &Around<'_>) -> Option<String> {
    let (word, before) = (around.word(), around.before);
    let open_let = around.unclosed(&["let", "open", "opened", "close", "closed"], "in");
    match open_let.map(|index| &before[index..]).filter(|rest| rest.starts_with(&["let", word])) {
        Some([_, _, "=", rest @ ..]) if !rest.starts_with(&["fun"]) => {
            return Some(format!("`{word}` can be used only after the `in` of its `let`"));
        }
        Some(_) => {
            return Some(format!("for a function that calls itself, write `let rec {word}`"));
        }
        None => {}
    }
    if around.declaration().starts_with(&["def", word]) && !around.is_unindented(before.len()) {
        return Some(format!("for a function that calls itself, write `def rec {word}`"));
    }
    if before.windows(4).any(|words| words == ["let", "rec", "(", word]) {
        return Some(format!("drop the parentheses: write `let rec {word} : TYPE = fun x -> …`"));
    }
    if around.is_unindented(before.len())
        && foreign_word(word).is_none()
        && is_a_definition(around.after)
    {
        return Some(format!("a definition starts with its keyword, as in `def {word} x = …`"));
    }
    let follows = |words: &[&str], keywords: &[&str]| {
        words.windows(2).any(|pair| keywords.contains(&pair[0]) && pair[1] == word)
    };
    if follows(around.after, &["and"]) {
        return Some(AND.into());
    }
    if follows(before, &["mut", "mutable"]) {
        return Some(format!(
            "a variable never changes; make a cell, as in `let {word} = new(0, nat) in …`"
        ));
    }
    if follows(before, &["val"]) {
        return Some(format!("there is no `val`: write `let {word} = … in …`"));
    }
    if follows(around.after, &["where"]) {
        return foreign_word("where").map(String::from);
    }
    if follows(around.after, &["def", "rec", "var", "loc", "semantic"]) {
        return Some(format!(
            "`{word}` is declared further down: move its declaration above its first use"
        ));
    }
    let is_in_a_number = matches!(before, [.., digits] if digits.bytes().all(|byte| byte.is_ascii_digit()))
        && around.spans[before.len() - 1].range().end
            == around.spans.get(before.len())?.range().start;
    is_in_a_number.then(|| "a number is decimal digits alone, and a product needs its `*`".into())
}

/// Whether the words are `f x y =` or `f :`, with an `f` that is no misspelt keyword.
fn is_a_definition(words: &[&str]) -> bool {
    words.first().is_some_and(|first| did_you_mean(first, DECLARATIONS).is_none())
        && matches!(words.iter().find(|word| !is_name(word)), Some(&("=" | ":")))
}

const AND: &str = "write `&&` for a conjunction, and a `let` for each definition; of two functions that call each other, define one inside the other";

/// Words that are keywords or library functions elsewhere, and plain names here.
pub fn foreign_word(word: &str) -> Option<&'static str> {
    Some(match word {
        "match" | "with" | "switch" => "write `case e of inl x -> … | inr y -> …`",
        "function" => "write `fun v -> case v of inl x -> … | inr y -> …`",
        "fn" | "lambda" | "func" => "a function is written `fun x -> e`",
        "while" | "for" | "do" | "done" | "loop" | "repeat" | "to" => {
            "a loop is a recursive function, as in `let rec go i = if i < n then (…; go (i + 1)) in go 0`"
        }
        "letrec" | "fix" | "rec" => {
            "a function that calls itself is written `let rec f x = … in …`"
        }
        "mod" | "rem" => "the remainder is written `a % b`",
        "div" | "quot" => "the quotient is written `a / b`",
        "and" => AND,
        "andalso" => "write `&&`",
        "or" | "orelse" => "write `||`",
        "begin" | "end" | "fi" | "endif" => {
            "group with parentheses, as in `if c then (a; b) else (c; d)`; nothing else closes a form"
        }
        "elif" | "elsif" | "elseif" => "write `else if`",
        "where" => "define it first, with `let x = … in …`",
        "val" | "const" => {
            "name a value with `def x = …` in a file, and with `let x = … in …` in an expression"
        }
        "return" => "there is no `return`: the value of a function is that of its body",
        "nil" | "cons" | "length" | "nth" | "iter" | "map" | "fold" | "filter" | "append"
        | "List" => LISTS,
        "skip" | "pass" | "null" | "void" => "the value that does nothing is `()`",
        "ignore" => "drop a value with `e; ()`",
        "True" | "False" => "write `true` and `false`",
        "Some" | "None" | "SOME" | "NONE" | "Just" | "Nothing" => {
            "an option is a sum: write `inl x` and `inr ()`"
        }
        "Left" | "Right" | "Inl" | "Inr" | "Ok" | "Error" => {
            "the two sides of a sum are `inl` and `inr`"
        }
        "print" | "print_int" | "print_string" | "print_endline" | "printf" | "output" => {
            "what a program shows is its writes: declare `loc out : nat`, and write `out := e`"
        }
        "raise" | "failwith" | "assert" | "try" | "throw" | "exception" => {
            "there are no exceptions: return a sum, with `inl` and `inr`"
        }
        "succ" | "pred" => "write `n + 1` and `n - 1`",
        "incr" | "decr" => "write `r := !r + 1` and `r := !r - 1`",
        "min" | "max" | "abs" | "Array" | "String" | "Printf" => {
            "the only predefined function is `not`; define others, as in `def max a b = if a < b then b else a`"
        }
        "datatype" | "data" | "enum" | "struct" | "record" => DATA,
        "unlock" | "release" => "a lock is open for a scope: write `open s in e`",
        "declassify" => {
            "a secret is released by writing it while a lock is open, as in `open s in l := !h`"
        }
        _ => return None,
    })
}

pub const DATA: &str =
    "the types of data are `unit`, `nat`, `bool`, sums `T + U` and pairs `T * U`";

fn foreign_type(around: &Around<'_>) -> Option<&'static str> {
    Some(match around.after {
        [
            "int" | "Int" | "integer" | "Integer" | "Nat" | "N" | "uint" | "u32" | "u64" | "i32"
            | "i64" | "float" | "real",
            ..,
        ] => "the only type of numbers is `nat`",
        ["boolean" | "Bool" | "Boolean", ..] => "write `bool`",
        ["void", ..] => "write `unit`",
        ["string" | "String" | "char" | "option" | "Option" | "Maybe" | "array", ..] => DATA,
        [name, ..] if is_name(name) && around.declaration().starts_with(&["type", name]) => {
            "a `type` is an abbreviation, so it cannot mention itself"
        }
        _ => return None,
    })
}

fn foreign_policy(word: &str) -> Option<&'static str> {
    ["high", "low", "secret", "private", "h", "l"].contains(&word.to_lowercase().as_str()).then_some(
        "`top` lets nobody in, and `bot` everyone; name a policy of your own with `policy high = top`",
    )
}
