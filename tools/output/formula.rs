//! A drawn formula as the pieces that are typeset, for LaTeX and for the book alike.

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Glyphs {
    /// In italics: a letter, or `pc`.
    Variable(String),
    /// Upright: a keyword, a function's name, or a word of prose.
    Word(String),
    Sign(char),
    Space,
    Below(Vec<Glyphs>),
    Above(Vec<Glyphs>),
    /// An arrow with something written over it.
    Arrow(char, Vec<Glyphs>),
}

pub fn glyphs(formula: &str) -> Vec<Glyphs> {
    let (mut all, mut rest) = (Vec::new(), formula);
    while let Some(first) = rest.chars().next() {
        let after = &rest[first.len_utf8()..];
        let follows_a_name = matches!(all.last(), Some(Glyphs::Variable(_) | Glyphs::Word(_)));
        rest = match first {
            ' ' => {
                all.push(Glyphs::Space);
                after.trim_start()
            }
            '^' | '_' => {
                let (script, rest) = operand(after);
                let place = if first == '^' { Glyphs::Above } else { Glyphs::Below };
                all.push(place(glyphs(script)));
                rest
            }
            '₀'..='₉' | 'ᵢ' => {
                let digit = (first as u32).checked_sub('₀' as u32).map(|it| it.to_string());
                let index = digit.map_or(Glyphs::Variable("i".into()), Glyphs::Word);
                // Primes are set first, so that the index is under them.
                let rest = after.trim_start_matches('\'');
                all.extend(after[..after.len() - rest.len()].chars().map(Glyphs::Sign));
                all.push(Glyphs::Below(vec![index]));
                rest
            }
            '𝒜' | '⊕' if follows_a_name => {
                all.push(Glyphs::Below(vec![Glyphs::Sign(first)]));
                after
            }
            '→' | '⟹' if !after.starts_with(' ') && !after.is_empty() => {
                let (label, rest) =
                    if after.starts_with('[') { operand(after) } else { word(after) };
                all.push(Glyphs::Arrow(first, glyphs(label)));
                rest
            }
            '⊢' | '⊨' | '≈' | '≊' | '▷' | '⟧' | '⌉' => {
                let (index, rest) = match first {
                    '⊢' | '⊨' => word(after),
                    '⟧' | '⌉' => letters(after),
                    _ if after.starts_with(' ') => ("", after),
                    _ => operand(after),
                };
                all.push(Glyphs::Sign(first));
                all.extend((!index.is_empty()).then(|| Glyphs::Below(glyphs(index))));
                rest
            }
            _ if first.is_ascii_alphabetic() => {
                let (name, rest) = letters(rest);
                let is_variable = name.len() == 1 || name == "pc";
                all.push(if is_variable { Glyphs::Variable } else { Glyphs::Word }(name.into()));
                rest
            }
            'α'..='ω' => {
                all.push(Glyphs::Variable(first.into()));
                after
            }
            _ => {
                all.push(Glyphs::Sign(first));
                after
            }
        };
    }
    all
}

fn letters(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(text.len()))
}

/// Up to the next space.
fn word(text: &str) -> (&str, &str) {
    text.split_at(text.find(' ').unwrap_or(text.len()))
}

/// What is inside brackets, or else a name or a sign with its indices and primes.
fn operand(text: &str) -> (&str, &str) {
    if text.starts_with(['(', '[']) {
        let mut depth = 0;
        let end = text.find(|c| {
            depth += i32::from("([".contains(c)) - i32::from(")]".contains(c));
            depth == 0
        });
        return end.map_or((&text[1..], ""), |end| (&text[1..end], &text[end + 1..]));
    }
    let head = letters(text).0.len().max(text.chars().next().map_or(0, char::len_utf8));
    let rest = text[head..].trim_start_matches(|c| matches!(c, '₀'..='₉' | '\''));
    text.split_at(text.len() - rest.len())
}
