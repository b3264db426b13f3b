//! Any character, in a form that pdflatex sets as itself and never reads as a command.

use unicode_normalization::UnicodeNormalization;

/// For a character that pdflatex's fonts lack: its code point there, and itself in XeTeX and LuaTeX.
pub const OTHER: &str = r"\whrchar";
pub const DEFINE_OTHER: &str = "\\providecommand{\\whrchar}[2]{\\ifdefined\\Umathcode\\mbox{#2}\\else\\mbox{\\upshape\\ttfamily[U+#1]}\\fi}\n";

/// In text mode.
pub fn text(text: &str) -> String {
    text.nfc().map(in_text).collect()
}

fn in_text(c: char) -> String {
    match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        // The typewriter font has all of ASCII where ASCII has it; the others do not.
        '\\' | '^' | '~' | '"' | '<' | '>' | '|' => format!("\\texttt{{\\char{}}}", c as u32),
        // These would join their neighbours in a ligature, or be an argument of `\\`.
        '-' | '`' | '\'' | '[' | ']' | '*' => format!("{c}{{}}").replace('[', "{[}"),
        '\n' | '\t' => " ".into(),
        ' '..='~' => c.to_string(),
        _ => match (symbol(c), latin(c)) {
            (Some(symbol), _) => format!("\\ensuremath{{{symbol}}}"),
            (_, Some(letter)) => letter,
            _ => other(c),
        },
    }
}

/// A name, in math mode.
pub fn name(name: &str) -> String {
    let in_math = |c: char| match (c, symbol(c), latin(c)) {
        ('_', ..) => r"\_".into(),
        _ if c.is_ascii_alphanumeric() || c == '\'' => c.to_string(),
        (_, Some(symbol), _) => format!("{{{symbol}}}"),
        // Unlike text, a math accent shrinks in a superscript.
        _ if let Some(letter) = accented(c, MATH_ACCENTS) => letter,
        (_, _, Some(letter)) => format!("\\textit{{{letter}}}"),
        _ => format!("\\mbox{{{}}}", in_text(c)),
    };
    let letters: String = name.nfc().map(in_math).collect();
    if name.len() == 1 { letters } else { format!("\\mathit{{{letters}}}") }
}

fn other(c: char) -> String {
    let itself = if c.is_control() { char::REPLACEMENT_CHARACTER } else { c };
    format!("{OTHER}{{{:04X}}}{{{itself}}}", c as u32)
}

/// A letter that every TeX text font has, or can put an accent on.
fn latin(c: char) -> Option<String> {
    const LETTERS: &str = "ß ss æ ae Æ AE œ oe Œ OE ø o Ø O ł l Ł L ı i";
    look_up(LETTERS, c)
        .map(|command| format!("{{\\{command}}}"))
        .or_else(|| accented(c, TEXT_ACCENTS))
}

const TEXT_ACCENTS: &str = "\u{300} ` \u{301} ' \u{302} ^ \u{303} ~ \u{304} = \u{306} u \u{307} . \
    \u{308} \" \u{30A} r \u{30B} H \u{30C} v \u{323} d \u{327} c \u{331} b";
const MATH_ACCENTS: &str = "\u{300} grave \u{301} acute \u{302} hat \u{303} tilde \u{304} bar \
    \u{306} breve \u{307} dot \u{308} ddot \u{30C} check";

/// A Latin or Greek letter with one of these accents.
fn accented(c: char, accents: &'static str) -> Option<String> {
    let mut parts = [c].into_iter().nfd();
    let (base, accent) = (parts.next()?, look_up(accents, parts.next()?)?);
    let base = match symbol(base) {
        Some(greek) => format!("\\ensuremath{{{greek}}}"),
        None => base.is_ascii_alphabetic().then(|| base.to_string())?,
    };
    parts.next().is_none().then(|| format!("\\{accent}{{{base}}}"))
}

/// A Greek letter or a sign, in math mode.
pub fn symbol(c: char) -> Option<&'static str> {
    const SYMBOLS: &str = r"α \alpha β \beta γ \gamma δ \delta ε \varepsilon ζ \zeta η \eta θ \theta
        ι \iota κ \kappa λ \lambda μ \mu ν \nu ξ \xi ο o π \pi ρ \rho ς \varsigma σ \sigma τ \tau
        υ \upsilon φ \varphi χ \chi ψ \psi ω \omega ϵ \epsilon ϕ \phi ϑ \vartheta µ \mu
        Α \mathrm{A} Β \mathrm{B} Γ \Gamma Δ \Delta Ε \mathrm{E} Ζ \mathrm{Z} Η \mathrm{H} Θ \Theta
        Ι \mathrm{I} Κ \mathrm{K} Λ \Lambda Μ \mathrm{M} Ν \mathrm{N} Ξ \Xi Ο \mathrm{O} Π \Pi
        Ρ \mathrm{P} Σ \Sigma Τ \mathrm{T} Υ \Upsilon Φ \Phi Χ \mathrm{X} Ψ \Psi Ω \Omega
        ₀ {}_0 ₁ {}_1 ₂ {}_2 ₃ {}_3 ₄ {}_4 ₅ {}_5 ₆ {}_6 ₇ {}_7 ₈ {}_8 ₉ {}_9 ℓ \ell
        … \ldots ↔ \leftrightarrow → \to ⇒ \Rightarrow ⊑ \sqsubseteq ⊔ \sqcup ⊆ \subseteq
        ⊇ \supseteq ⊥ \bot ⊤ \top ∅ \emptyset × \times ′ {}'
        ⊢ \vdash ⊨ \models ∈ \in ∉ \notin ∪ \cup ∖ \setminus ∀ \forall ∃ \exists ∧ \wedge ∨ \vee
        ¬ \neg ⊒ \sqsupseteq ⋢ \not\sqsubseteq ↦ \mapsto ⊕ \oplus ≈ \approx ▷ \triangleright
        ⌈ \lceil ⌉ \rceil ⟦ [\![ ⟧ ]\!] ≜ \stackrel{\scriptscriptstyle\triangle}{=} ⟹ \Longrightarrow
        ≊ \mathrel{\underline{\approx}} · \cdot ∣ \mid ℕ \mathrm{I\!N} 𝒜 \mathcal{A} 𝒱 \mathcal{V}";
    look_up(SYMBOLS, c)
}

/// In a table of words in pairs.
fn look_up(table: &'static str, c: char) -> Option<&'static str> {
    let mut words = table.split_ascii_whitespace().filter(|_| !c.is_ascii());
    std::iter::from_fn(|| words.next().zip(words.next()))
        .find_map(|(key, meaning)| key.starts_with(c).then_some(meaning))
}

/// In characters, as pdflatex sets it.
pub fn width(c: char) -> usize {
    if c.is_ascii() || symbol(c).is_some() || latin(c).is_some() { 1 } else { "[U+0000]".len() }
}
