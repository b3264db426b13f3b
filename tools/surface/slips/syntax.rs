//! Slips that show as a word which the grammar cannot take.

use super::names::{DATA, SHUT, foreign_word};
use super::{Around, DECLARATIONS, LABELS, LISTS};
use crate::surface::did_you_mean;
use crate::surface::lexer::is_name;

type Hint = Option<&'static str>;

pub fn hint(around: &Around<'_>) -> Hint {
    if around.expected.is_empty() {
        return in_a_policy(around).filter(|_| around.word() == "&").or(character(around.word()));
    }
    // The parser's own help is the best for a keyword used as a name, and for `mian = …`.
    let index = around.before.len();
    let is_used_as_a_name = DECLARATIONS.contains(&around.word())
        && around.word() != "main"
        && around.expects("name")
        && !around.expects("number")
        && !around.follows_a_phrase()
        && !around.is_unindented(index);
    let is_misspelt = |word: &&str| is_name(word) && did_you_mean(word, DECLARATIONS).is_some();
    if is_used_as_a_name
        || around.before.last().is_some_and(is_misspelt) && around.is_unindented(index - 1)
    {
        return None;
    }
    [in_a_policy, unfinished, in_a_declaration, in_a_type, in_a_form, operator]
        .into_iter()
        .find_map(|slip| slip(around))
}

fn character(word: &str) -> Hint {
    Some(match word {
        "\\" => "a function is written `fun x -> e`, or `λx. e`",
        _ if word.starts_with(['"', '“']) => "there are no strings: let numbers stand for them",
        "'" => "there are no characters and no type variables; a `def` is typed afresh at each use",
        "&" => "write `&&`",
        "@" => "a label is written with `^`, as in `nat^top`; a function is applied by `f x`",
        "$" => "a function is applied by `f (e)`",
        "?" => "a choice is written `if c then a else b`",
        "~" | "¬" => "the negation of a boolean is `not b`; numbers are never negative",
        "#" => "a comment starts with `--`; the parts of a pair are `fst p` and `snd p`",
        _ => return None,
    })
}

/// Whether the word ends the expression before it.
fn closes(word: &str) -> bool {
    ["", ")", "in", "|", "else", ";"].contains(&word) || DECLARATIONS.contains(&word)
}

/// A phrase that stops too soon, or goes on too long.
fn unfinished(around: &Around<'_>) -> Hint {
    let word = around.word();
    let binding = around.unclosed(&["let", "open", "opened", "close", "closed"], "in");
    Some(match (around.before, around.after) {
        (_, [";", ";", ..]) | ([.., ";"], [";", ..]) => {
            "drop the `;;`: a declaration needs no terminator"
        }
        ([.., ";"], _) if closes(word) && around.expects("number") => {
            "drop the last `;`: it stands between two expressions, not after one"
        }
        (_, [";", ..]) if around.expects("main") => {
            "drop the `;`: a declaration needs no terminator"
        }
        ([.., "open" | "opened", _], [",", ..]) => {
            "open one lock at a time, as in `open s in open t in …`"
        }
        ([.., "open" | "opened", _], _) if around.expected == ["in"] => {
            "a lock is open for a scope: write `open s in e`"
        }
        ([.., "close" | "closed", _], _) if around.expected == ["in"] => {
            "a lock is shut for a scope: write `close s in e`"
        }
        (_, ["let", "main", ..]) | ([.., "let" | "def"], ["main", ..]) => {
            "the program is declared by `main = …`, with nothing before it"
        }
        ([.., "in"], _) if closes(word) => {
            "`in` is followed by the rest of the program; if there is none, write `()`"
        }
        (_, ["let", ..]) if around.expects("main") => TOP_LEVEL_LET,
        (_, ["in", ..]) if around.declaration().starts_with(&["def"]) && binding.is_none() => {
            "a `def` has no `in`: the next declaration follows it at once; inside an expression, write `let`"
        }
        _ if closes(word) && around.expects("in") && binding.is_some() => match binding {
            Some(index)
                if around.is_unindented(index) && !around.declaration().starts_with(&["main"]) =>
            {
                TOP_LEVEL_LET
            }
            _ => "each `let x = e` goes on with `in`, not with `;` or a new line",
        },
        (_, ["else", ..]) if around.unclosed(&["then"], "else").is_some() => {
            "a `;` ends a branch: put several statements in parentheses, as in `if c then (a; b) else …`"
        }
        _ if closes(word) && around.expects("|") => {
            "a `case` has two arms: `case e of inl x -> … | inr y -> …`"
        }
        _ => return None,
    })
}

const TOP_LEVEL_LET: &str = "outside an expression, write `def x = …` for `let x = …`; the program itself starts with `main =`";

fn in_a_declaration(around: &Around<'_>) -> Hint {
    Some(match (around.declaration(), around.after) {
        (["loc" | "var", _], [",", ..]) => {
            "declare one at a time, each with its keyword and its type"
        }
        (["main", ":", ..], ["main", ..]) => {
            "the type and the program go together: `main : unit = e`"
        }
        (["loc", _], _) => "a cell states its type, as in `loc l : nat = 0`",
        (["var" | "semantic", _], _) => {
            "an input states its type, as in `var x : nat = 1`; `def x = 1` names a value"
        }
        (["loc" | "var", ..], [":=", ..]) => "the starting value follows a `=`",
        (["main"], [word, ..]) if is_name(word) || *word == "(" => {
            "`main` takes no parameters: write `main = e`, or `main = fun x -> e`"
        }
        (["actors" | "lock", _, ..], [word, ..])
            if is_name(word) && !around.is_unindented(around.before.len()) =>
        {
            "separate the names with `,`"
        }
        (_, ["fun", ..]) if around.expects("main") && around.is_unindented(around.before.len()) => {
            NAMED_FUNCTION
        }
        ([.., "fun", _, _] | [.., "fun", _, _, _], ["=", ..]) => NAMED_FUNCTION,
        _ => return None,
    })
}

const NAMED_FUNCTION: &str =
    "a function is written `fun x -> e`, and named by `def f x = e` or `let f x = e in …`";

fn in_a_policy(around: &Around<'_>) -> Hint {
    let brace = around.unclosed(&["{"], "}").map(|index| &around.before[..index]);
    let is_in_braces = matches!(
        brace,
        Some([.., "^" | ","] | [.., "policy", _, "="] | [.., "lock", _, ":"] | [.., "pc"])
    );
    Some(match (around.before, around.after) {
        (_, ["->", ..]) if is_in_braces => "a clause is written `lock => actor`",
        ([.., "=>", _], [",", ..]) if is_in_braces => {
            "clauses are separated by `;`, as in `{s => a; b}`"
        }
        _ if is_in_braces => POLICY,
        ([.., "^"], ["[", ..])
        | ([.., "^", "(", _], ["=>" | "," | ";", ..])
        | ([.., "policy", _, "=", _], ["=>" | ",", ..]) => POLICY,
        _ => return None,
    })
}

const POLICY: &str = "a policy is written as in `{a; s, t => b}`: `a` may always read, and `b` once `s` and `t` are open";

fn in_a_type(around: &Around<'_>) -> Hint {
    let follows_a_type = around.follows_a_phrase() && around.is_in_a_type();
    Some(match (around.before, around.after) {
        (_, ["ref", ..]) if follows_a_type => "`ref` comes first: write `ref nat`",
        (_, ["option" | "array", ..]) if follows_a_type => DATA,
        (_, [",", ..]) if follows_a_type && !around.expects("}") => {
            "the type of pairs is written `T * U`"
        }
        (_, ["{" | "[" | "<", ..]) if follows_a_type => LABELS,
        (_, ["|" | "of", ..]) if around.declaration().starts_with(&["type"]) => {
            "there are no named constructors: a sum is `T + U`, with values `inl x` and `inr y`"
        }
        (_, ["|", ..]) if follows_a_type && around.expects("->") => {
            "the type of sums is written `T + U`"
        }
        ([.., "ref"], ["<" | "[", ..]) if around.expects("ref") => "write `ref nat`",
        ([.., ":"], [":", ..]) if around.expects("ref") => "a type follows a single `:`",
        (_, ["=>", ..]) if follows_a_type => "the type of functions is written `T -> U`",
        ([.., "("], [")", ..]) if around.expects("ref") => "the type of `()` is `unit`",
        (_, ["{" | "[", ..]) if around.expects("ref") => DATA,
        ([.., "-", "["] | [.., "-", "[", _], _)
        | ([.., "-", "[", "{", "}"] | [.., "-", "[", "{", _, "}"], _) => {
            "an arrow has a set of locks and a policy, as in `T -[{s}, bot]-> U`"
        }
        _ => return None,
    })
}

fn in_a_form(around: &Around<'_>) -> Hint {
    let is_in_new = around
        .unclosed(&["("], ")")
        .is_some_and(|index| around.before[..index].ends_with(&["new"]));
    let wants_an_arm = around.expects("inl") && !around.expects("number");
    Some(match (around.before, around.after) {
        (_, ["ref", ..]) | ([.., "new"], _) => NEW,
        (_, [")", ..]) if is_in_new && around.expects(",") => NEW,
        (_, [":", ..]) if around.expects("->") => {
            "a parameter with a type goes in parentheses, as in `fun (x : nat) -> e`"
        }
        (_, ["->", ..]) if around.expects("=") => {
            "a definition is written `f x = e`, or with the type of its result, `f x : nat = e`"
        }
        (_, ["when" | "if", ..]) if around.expects("->") => {
            "an arm has no guard: put an `if` inside it"
        }
        (_, ["{", ..]) if around.expects("of") => "write `case e of inl x -> … | inr y -> …`",
        ([.., ","], [")", ..]) => "drop the last `,`",
        (_, ["=", ..]) if around.expects("->") => "the body follows a `->`",
        (_, [":=" | "<", ..]) if around.expects("=") && !around.expects("number") => {
            "a definition is written with `=`"
        }
        ([.., "when"] | [.., "when", "not"], _) | ([.., "when", _], ["&&" | "||" | ",", ..]) => {
            SHUT
        }
        ([.., "when", _], _) => "write `when s then … else …`; to test a value, write `if`",
        (_, [word, ..]) if wants_an_arm => match word.starts_with(|c: char| c.is_ascii_digit()) {
            true => "`case` takes a sum apart; to test a number, write `if n == 0 then … else …`",
            false => {
                "an arm starts with `inl x` or `inr y`; take a pair apart with `let (a, b) = p in …`"
            }
        },
        ([.., "inl" | "inr"], ["->", ..]) => {
            "an arm names what the sum holds, as in `inl x ->` or `inl _ ->`"
        }
        ([.., "let"], ["inl" | "inr", ..]) | ([.., "inl" | "inr", "("], ["inl" | "inr", ..]) => {
            "a pattern has only names and pairs; a sum needs a `case` of its own"
        }
        (_, ["|", ">", ..]) => "a function is applied by `f (e)`",
        (_, ["|", "inl" | "inr" | "_", ..]) => {
            "a `case` has exactly two arms; for more, nest another in one of them"
        }
        (_, ["fst" | "snd" | "inl" | "inr", ..]) if around.follows_a_phrase() => {
            "as an argument this needs parentheses, as in `f (inl x)`; is a `;` missing?"
        }
        ([.., "fst" | "snd" | "inl" | "inr"], _) => {
            "this is a keyword, not a function: apply it, as in `fun p -> fst p`"
        }
        (_, ["if" | "when", ..]) if around.follows_a_phrase() => {
            "is a `;` missing before this? As an argument it needs parentheses"
        }
        (_, [",", ..]) if around.follows_a_phrase() => "a pair needs its parentheses: `(a, b)`",
        (_, ["_", ..]) if around.expects("number") => {
            "`_` binds nothing, so it cannot be used: give the variable a name"
        }
        (_, ["{" | ":", ..]) if around.expects("then") => {
            "write `if c then … else …`, with parentheses around several statements"
        }
        (_, ["{", "-", ..]) => COMMENT,
        (_, ["{", ..]) => {
            "there are no blocks or records: group with parentheses, as in `(a; b)` and `(x, y)`"
        }
        (_, ["[", ..] | [":", ":", ..]) => LISTS,
        (_, [":", ..]) if around.follows_a_phrase() => {
            "an annotation needs its parentheses: `(e : nat)`"
        }
        (_, [word, ..]) => return foreign_word(word),
        _ => return None,
    })
}

const NEW: &str = "a cell is made with its type: `new(0, nat)`";
const COMMENT: &str = "a comment starts with `--`, or stands between `(*` and `*)`";

fn operator(around: &Around<'_>) -> Hint {
    let is_digits = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit());
    Some(match (around.before, around.after) {
        ([.., "<"], [">", ..]) | ([.., "/" | "!="], ["=", ..]) => "\"not equal\" is written `!=`",
        ([.., "=="], ["=", ..]) => "a test for equality is written `==`",
        ([.., "/"], ["/" | "*", ..]) | (_, ["/", "/" | "*", ..]) => COMMENT,
        ([.., "<"], ["-", ..]) => "a write is `l := e`",
        ([.., "+" | "-" | "*"], ["=", ..]) | ([.., "+"], ["+", ..]) => {
            "write it out, as in `l := !l + 1`"
        }
        ([.., "*"], ["*", ..]) | (_, ["^", ..]) => {
            "there is no power operator: multiply, or define one with `let rec`; `^` labels a type"
        }
        (_, ["=", "<", ..]) => "write `<=`",
        (_, ["=", ..]) if around.expects("then") => "a test for equality is written `==`",
        (_, ["=", ..]) if around.follows_a_phrase() => {
            "write `==` to compare, and `:=` to write to a cell"
        }
        (_, ["=>" | "->", ..]) if around.follows_a_phrase() => {
            "a function starts with `fun`, as in `fun x -> e`; \"at least\" is `>=`"
        }
        (_, ["|", ..]) if around.follows_a_phrase() => "write `||`",
        ([.., "("], [_, ")", ..]) if around.expects("number") && !closes(around.word()) => {
            "an operator is not a function: write `fun a b -> a + b`"
        }
        (_, ["-", ..]) if around.expects("number") => "numbers are natural, and `a - b` stops at 0",
        ([.., whole], [".", ..]) if is_digits(whole) => {
            "numbers are natural: there are no fractions"
        }
        (_, [".", ..]) if around.follows_a_phrase() => {
            "there are no fields: the parts of a pair are `fst p` and `snd p`"
        }
        _ if around.expects("then") => "the test is followed by `then`",
        _ => return None,
    })
}
